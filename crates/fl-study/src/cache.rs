//! Keeps what is slow to make, so that scenarios and the steps of a sweep share it.

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Values of any type, each under a key that holds all that it was made from.
#[derive(Default)]
pub(crate) struct Cache(Mutex<Vec<Box<dyn Any + Send>>>);

impl Cache {
    fn entries(&self) -> MutexGuard<'_, Vec<Box<dyn Any + Send>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The first value whose key `fits`.
    pub(crate) fn find<K: 'static, V: 'static>(&self, fits: impl Fn(&K) -> bool) -> Option<Arc<V>> {
        self.entries().iter().find_map(|entry| {
            let (key, value) = entry.downcast_ref::<(K, Arc<V>)>()?;
            fits(key).then(|| Arc::clone(value))
        })
    }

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
        if let Some(value) = self.find(|kept: &K| *kept == key) {
            return Ok(value);
        }
        let value = Arc::new(make()?);
        self.entries().push(Box::new((key, Arc::clone(&value))));
        Ok(value)
    }
}
