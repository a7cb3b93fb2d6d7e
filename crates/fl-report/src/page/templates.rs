//! The pages' templates, which are parsed once.

use std::sync::LazyLock;

use minijinja::{Environment, Value};

/// A name's extension is what turns escaping on.
const SOURCES: [(&str, &str); 8] = [
    ("report.html", include_str!("../../assets/report.html")),
    ("network.html", include_str!("../../assets/network.html")),
    ("districts.html", include_str!("../../assets/districts.html")),
    ("alternatives.html", include_str!("../../assets/alternatives.html")),
    ("comparison.html", include_str!("../../assets/study/comparison.html")),
    ("live.html", include_str!("../../assets/study/live.html")),
    ("kept.html", include_str!("../../assets/study/kept.html")),
    ("sections.html", include_str!("../../assets/study/sections.html")),
];

static TEMPLATES: LazyLock<Environment> = LazyLock::new(|| {
    let mut templates = Environment::new();
    for (name, source) in SOURCES {
        templates.add_template(name, source).expect("the templates are built in");
    }
    templates
});

pub(super) fn render(name: &str, values: Value) -> String {
    let page = TEMPLATES.get_template(name).and_then(|template| template.render(values));
    page.expect("the templates are built in, and take any values")
}
