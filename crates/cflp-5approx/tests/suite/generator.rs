//! The paper's instances.

use cflp_5approx::{Kind, generate};

#[test]
fn types_differ_only_in_the_price_of_distance() {
    let [a, c] = [Kind::A, Kind::C].map(|kind| generate(kind, 300, 300, 5).unwrap());
    assert_eq!(
        (a.sites(), a.clients(), a.rate(), c.rate()),
        (c.sites(), c.clients(), 10.0, 1000.0)
    );
    for at in 0..300 {
        let root = a.capacity(at).sqrt();
        assert!((10.0..=160.0).contains(&a.capacity(at)) && (5.0..=35.0).contains(&a.demand(at)));
        assert!((100.0 * root..90.0 + 110.0 * root).contains(&a.fixed_cost(at)));
    }
}
