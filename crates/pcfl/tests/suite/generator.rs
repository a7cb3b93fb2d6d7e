//! Derived instances, and our classes.

use fl_core::ndarray::array;
use fl_core::{Objective, Site, Sourcing};
use pcfl::{Class, derive, opening_factor};

use crate::support::prize_problem;

/// Σk = 30, Σp = 20, n = 2, Σf = 4 and Σd = 10, so h = 2·30·20 / (2·4·10) = 15.
#[test]
fn derivation_follows_equation_8() {
    let source =
        prize_problem(&[(1.0, 10.0), (3.0, 20.0)], &[4.0, 6.0], array![[2., 4.], [6., 8.]]);
    let source = source.objective(Objective::Cost).sourcing(Sourcing::Split).build().unwrap();
    assert_eq!(opening_factor(&source, 2.0), Ok(15.0));
    let derived = derive(&source, 2.0).unwrap();
    assert_eq!((derived.fixed_cost(1), derived.cost(1, 1)), (45.0, Some(-8.0)));
    assert_eq!(derived.sourcing(), Sourcing::Single);

    let unlimited = source.to_builder().map_sites(|_, site| site.with_capacity(None));
    let error = derive(&unlimited.build().unwrap(), 2.0).unwrap_err();
    assert!(error.to_string().contains("total capacity"), "{error}");
}

#[test]
fn the_classes_are_distinct_seeded_and_as_described() {
    let mut kinds = std::collections::HashSet::new();
    for class in Class::all() {
        let (problem, ratio) = (class.generate(1).unwrap(), class.capacity_ratio());
        assert_eq!(problem.cost_matrix(), class.generate(1).unwrap().cost_matrix());
        assert_ne!(problem.cost_matrix(), class.generate(2).unwrap().cost_matrix());
        let capacity: f64 = problem.sites().iter().filter_map(Site::capacity).sum();
        assert!((capacity / problem.total_demand() / ratio - 1.0).abs() < 0.15, "{class:?}");
        let is_varied = problem.sites().iter().any(|site| *site != problem.sites()[0]);
        assert_eq!(is_varied, class.has_varied_sites());
        let size = (problem.site_count(), problem.client_count());
        kinds.insert(format!("{size:?} {ratio} {is_varied} {:?}", class.prizes()));
    }
    assert_eq!(kinds.len(), 52);
    assert!(Class::numbered(0).is_err() && Class::numbered(53).is_err());
    assert!(Class::numbered(1).unwrap().with_size(0, 5).generate(0).is_err());
}
