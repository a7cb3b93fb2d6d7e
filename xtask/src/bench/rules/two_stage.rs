//! Fernandes et al.'s two-stage instances, as tables.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::files::write_whole;

/// Each file's name, and its best known cost as Oliveira's OR-Datasets lists it.
pub(super) const BEST_KNOWN: [(&str, f64); 10] = [
    ("PSC1-C1-50", 722_178.0),
    ("PSC1-C2-50", 492_747.0),
    ("PSC1-C3-50", 2_688_951.0),
    ("PSC1-C4-50", 541_803.0),
    ("PSC1-C5-50", 2_775_499.0),
    ("PSC1-C1-100", 1_477_398.0),
    ("PSC1-C2-100", 973_482.0),
    ("PSC1-C3-100", 5_299_973.0),
    ("PSC1-C4-100", 1_058_360.0),
    ("PSC1-C5-100", 5_506_970.0),
];

/// Writes the tables of `file` into the folder `name`, and returns the arguments of `solve`.
pub(super) fn convert(file: &Path, directory: &Path, name: &str) -> Result<String> {
    let context = || format!("cannot read {}", file.display());
    let text = std::fs::read_to_string(file).with_context(context)?;
    let mut arguments = Vec::new();
    for (flag, table) in tables(&text).with_context(context)? {
        write_whole(&directory.join(format!("{name}/{flag}.csv")), table.as_bytes())?;
        arguments.push(format!("--{flag} {name}/{flag}.csv"));
    }
    Ok(arguments.join(" "))
}

/// The layout is the three counts; the demands; each supplier's capacity and fixed cost; the
/// inbound unit costs by supplier; each site's capacity and fixed cost; and the unit costs by site.
fn tables(text: &str) -> Result<[(&'static str, String); 5]> {
    let mut tokens = text.split_whitespace();
    let mut count = || Ok::<usize, anyhow::Error>(tokens.next().context("it is empty")?.parse()?);
    let (suppliers, sites, clients) = (count()?, count()?, count()?);
    let ids = |prefix: char, count: usize| (1..=count).map(|at| format!("{prefix}{at}")).collect();
    let [suppliers, sites, clients]: [Vec<String>; 3] =
        [ids('p', suppliers), ids('s', sites), ids('c', clients)];
    let mut table = |rows: &[String], headings: &[String]| {
        let mut text = format!("id,{}\n", headings.join(","));
        for id in rows {
            let cells: Vec<_> = tokens.by_ref().take(headings.len()).collect();
            ensure!(cells.len() == headings.len(), "it ends too soon");
            text += &format!("{id},{}\n", cells.join(","));
        }
        Ok(text)
    };
    let limits = ["capacity".to_owned(), "fixed_cost".to_owned()];
    let tables = [
        ("clients", table(&clients, &["demand".to_owned()])?),
        ("suppliers", table(&suppliers, &limits)?),
        ("inbound", table(&suppliers, &sites)?),
        ("sites", table(&sites, &limits)?),
        ("costs", table(&sites, &clients)?),
    ];
    ensure!(tokens.next().is_none(), "there is more in it than its counts say");
    Ok(tables)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_figure_goes_to_its_table() {
        let text = "1 2 1\n7\n50 60\n3 4\n10 11\n12 13\n8\n9\n";
        let found = tables(text).unwrap().map(|(_, table)| table);
        assert_eq!(found[2], "id,s1,s2\np1,3,4\n");
        assert_eq!(found[3], "id,capacity,fixed_cost\ns1,10,11\ns2,12,13\n");
        assert_eq!(found[4], "id,c1\ns1,8\ns2,9\n");
        assert!(tables(&text[..20]).is_err() && tables(&format!("{text} 1")).is_err());
    }
}
