//! Keeps what is slow to make, so that scenarios and the steps of a sweep share it.

use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};

/// Values of any type, each under a key that holds all that it was made from.
#[derive(Default)]
pub(crate) struct Cache(Mutex<Vec<Box<dyn Any + Send>>>);

impl Cache {
    /// The value kept under `key`, else what `make` gives. `make` may use the cache too.
    pub(crate) fn get_or_make<K, V, E>(
        &self,
        key: K,
        make: impl FnOnce() -> Result<V, E>,
    ) -> Result<Arc<V>, E>
    where
        K: PartialEq + Send + 'static,
        V: Send + Sync + 'static,
    {
        let entries = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = entries().iter().find_map(|entry| {
            let (kept_key, value) = entry.downcast_ref::<(K, Arc<V>)>()?;
            (*kept_key == key).then(|| Arc::clone(value))
        });
        if let Some(value) = kept {
            return Ok(value);
        }
        let value = Arc::new(make()?);
        entries().push(Box::new((key, Arc::clone(&value))));
        Ok(value)
    }
}
