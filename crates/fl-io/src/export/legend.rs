//! Comments that say what the objective is and which id each position stands for.

use std::io::{self, Write};

use fl_core::Problem;

/// A longer id runs on over several comments, because some readers take only 255 bytes a line.
const BYTES_PER_LINE: usize = 160;

pub(super) fn write(problem: &Problem, mark: char, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{mark} Facility location; objective: {}", problem.objective().name())?;
    let sites = (0..problem.site_count()).map(|i| ("site", i, problem.site_label(i)));
    let clients = (0..problem.client_count()).map(|j| ("client", j, problem.client_id(j)));
    let suppliers = (0..problem.suppliers().len()).map(|k| ("supplier", k, problem.supplier_id(k)));
    let groups = problem.groups().iter().enumerate().map(|(g, it)| ("group", g, it.name().into()));
    let slices = [
        ("period", Vec::from_iter(problem.periods().iter().map(|it| it.name()))),
        ("future", problem.futures().iter().map(|it| it.name()).collect()),
        ("product", problem.products().iter().map(|it| it.name()).collect()),
    ];
    let nouns = Vec::from_iter(slices.iter().filter(|it| !it.1.is_empty()).map(|it| it.0));
    if !nouns.is_empty() {
        writeln!(
            out,
            "{mark} A name ends in the numbers of its {}, where it has them",
            nouns.join(", ")
        )?;
    }
    let slices = slices.iter().flat_map(|(noun, names)| {
        names.iter().enumerate().map(|(at, &name)| (*noun, at, name.into()))
    });
    for (noun, position, id) in sites.chain(clients).chain(suppliers).chain(groups).chain(slices) {
        if id != (position + 1).to_string() {
            writeln!(out, "{mark} {noun} {} is \"{}\"", position + 1, in_lines(&id, mark))?;
        }
    }
    Ok(())
}

fn in_lines(id: &str, mark: char) -> String {
    let (mut text, mut line_start) = (String::new(), 0);
    for character in id.chars() {
        if text.len() - line_start >= BYTES_PER_LINE {
            text += &format!("\"\n{mark}   \"");
            line_start = text.len();
        }
        match character {
            '"' | '\'' | '\\' => text.push(character),
            _ => text.extend(character.escape_debug()),
        }
    }
    text
}
