//! That the optimum is right is tested with CBC, in `fl-mip`.

use fl_core::{Objective, ProblemBuilder};
use fl_io::{ModelFormat, OutputFiles, export, write_model};

use crate::answers::example;
use crate::support::{assert_mentions, assert_refused};

fn model(objective: Objective, format: ModelFormat) -> String {
    let mut bytes = Vec::new();
    write_model(
        &example().0.to_builder().objective(objective).build().unwrap(),
        format,
        &mut bytes,
    )
    .unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn the_formulation_is_the_strong_one() {
    let rows = [
        "\\ client 2 is \"=1+1\"\n",
        " serve_2: + share_1_2 + share_2_2 + unserved_2 = 1\n",
        " link_2_1: + share_2_1 - open_2 <= 0\n",
        " capacity_1: + 3 share_1_1 + 4 share_1_2 - 5 open_1 <= 0\n",
        " total_capacity: + 5 open_1 + 7 open_2 + 4 unserved_2 >= 7\n",
    ];
    assert_mentions(&model(Objective::Cost, ModelFormat::Lp), &rows);
}

#[test]
fn only_lp_maximises() {
    assert_mentions(&model(Objective::Coverage, ModelFormat::Lp), &["Maximize", "+ 3 share_1_1"]);
    assert_mentions(
        &model(Objective::Coverage, ModelFormat::Mps),
        &["negated", " share_1_1 objective -3\n"],
    );
}

#[test]
fn the_extension_names_the_format() {
    assert_refused(
        export(&example().0, "model.txt", &mut OutputFiles::new([""; 0])),
        &[".mps or .lp"],
    );
}

fn lp(problem: ProblemBuilder) -> String {
    let mut bytes = Vec::new();
    write_model(&problem.build().unwrap(), ModelFormat::Lp, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn covering_gets_the_compact_model() {
    let uncapacitated = example().0.to_builder().map_sites(|_, site| site.with_capacity(None));
    let text = lp(uncapacitated.objective(Objective::Coverage).max_open(1));
    assert_mentions(&text, &["+ 3 served_1", " cover_2: + open_1 + open_2 - served_2 >= 0\n"]);
    assert!(!text.contains("share"), "{text}");
}

#[test]
fn the_legend_tells_long_ids_apart_on_short_lines() {
    let ids = ["north", "south"].map(|end| format!("{}\n{end}", "é".repeat(300)));
    let text = lp(example().0.to_builder().site_ids(ids));
    assert_mentions(&text, &["é\\nnorth\"\n", "é\\nsouth\"\n"]);
    assert!(text.lines().all(|line| line.len() < 255));
}
