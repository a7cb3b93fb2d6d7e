//! What a plan's suppliers ship, and how it stands against a study's rules.

use fl_core::{Assessment, Plan, Problem};

use super::text::{listed, number, table};

/// Longer lists belong in the files of `--out`.
const MOST_SUPPLIERS: usize = 20;

/// Empty for a problem that has none of them.
pub(super) fn standing(problem: &Problem, plan: &Plan, found: &Assessment) -> String {
    let parts = [suppliers(problem, plan, found), rules(problem, plan, found)];
    parts.iter().filter(|part| !part.is_empty()).map(|part| format!("\n{part}")).collect()
}

fn suppliers(problem: &Problem, plan: &Plan, found: &Assessment) -> String {
    let (all, open) = (problem.suppliers(), plan.open_suppliers());
    if all.is_empty() {
        return String::new();
    }
    let mut rows = vec![vec!["Supplier".to_owned(), "Ships".into()]];
    rows[0].extend(open.iter().any(|&at| all[at].capacity().is_some()).then(|| "Capacity".into()));
    rows.extend(open.iter().take(MOST_SUPPLIERS).map(|&supplier| {
        let mut row =
            vec![problem.supplier_id(supplier).into(), number(found.supplier_loads()[supplier])];
        row.extend(all[supplier].capacity().map(number));
        row
    }));
    let mut text = format!("Open suppliers: {} of {}\n", open.len(), all.len());
    if !open.is_empty() {
        text += &table(&rows);
    }
    if open.len() > MOST_SUPPLIERS {
        text += &format!("and {} more\n", open.len() - MOST_SUPPLIERS);
    }
    text
}

fn rules(problem: &Problem, plan: &Plan, found: &Assessment) -> String {
    let mut text = String::new();
    if !problem.groups().is_empty() {
        let counts = problem.groups().iter().map(|group| {
            let open = group.sites().iter().filter(|&&site| plan.is_open(site)).count();
            format!("{open} in {}", group.name())
        });
        text += &format!("Open by group: {}\n", listed(counts));
    }
    if let Some(budget) = problem.budget() {
        text += &format!("Budget spent: {} of {}\n", number(found.fixed_cost()), number(budget));
    }
    if let Some((level, share)) = problem.service_level().zip(found.service_share()) {
        let [share, promised] = [share, level.share()].map(|share| number(100.0 * share));
        let distance = number(level.distance());
        text += &format!("Served within {distance}: {share}%, against {promised}% promised\n");
    }
    text
}
