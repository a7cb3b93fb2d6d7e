use crate::support::{Files, client_ids, clients, costs, demands, sheet, workbook};

pub(crate) const TOWNS: &str = "Towns\n\n|ID|x|y|Demand\n|'08302|0|0|1.234\n|7|3|4|'2,5";

fn in_sheet(book: &[u8], name: &str) -> Files {
    let files = Files::new();
    let path = format!("{}#{name}", files.put("no#1.xlsx", book).display());
    files.with(|tables| tables.with_clients(path))
}

#[test]
fn stored_numbers_need_no_locale_and_text_stays_text() {
    let problem = clients(workbook(&[("Blank", ""), ("Towns", &sheet(TOWNS))])).problem();
    assert_eq!(client_ids(&problem), ["08302", "7"]);
    assert_eq!(demands(&problem), [1.234, 2.5]);
}

#[test]
fn one_of_several_sheets_must_be_named() {
    let noted = |note| workbook(&[("Notes", &sheet(note)), ("Towns #2", &sheet(TOWNS))]);
    clients(noted("Read me\nfirst")).warns(&["read the sheet \"Towns #2\""]);
    let book = noted("Year|2031");
    clients(&book).refuses(&["\"Notes\", \"Towns #2\"", "clients#Notes"]);
    in_sheet(&book, "Cities").refuses(&["no sheet \"Cities\""]);
    let input = in_sheet(&book, "towns #2").read().unwrap();
    assert_eq!(input.problem().client_count(), 2);
    assert!(input.files()[0].ends_with("no#1.xlsx"));
}

#[test]
fn a_wide_table_may_start_anywhere() {
    let book = workbook(&[("Km", &sheet("Distances\n\n||p|q\n|A|1|2\n|B||4"))]);
    assert_eq!(costs(&Files::new().costs(book).down().problem()), [1.0, 2.0, f64::INFINITY, 4.0]);
}

#[test]
fn a_formula_without_a_value_is_not_an_empty_cell() {
    let book = workbook(&[("Towns", &sheet(&TOWNS.replace("1.234", "=2*3")))]);
    clients(book).refuses(&["clients#Towns, row 4", "never calculated"]);
}

#[test]
fn a_far_off_cell_costs_nothing() {
    let rows = sheet(TOWNS) + r#"<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>"#;
    let files = clients(workbook(&[("Towns", &rows)]));
    assert_eq!(files.problem().client_count(), 2);
    files.warns(&["row 1048576"]);
}

#[test]
fn an_inflating_workbook_is_refused_whatever_it_declares() {
    let mut book = workbook(&[("Towns", &" ".repeat(17 << 20))]);
    clients(&book).refuses(&["unpacks past the limit"]);
    // The last entry of the directory is the sheet's, and has its size at this offset.
    let entry = book.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    book[entry + 24..entry + 28].copy_from_slice(&100u32.to_le_bytes());
    clients(&book).refuses(&["workbook"]);
}

#[test]
fn other_binary_files_get_advice() {
    clients(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1").refuses(&["save it as .xlsx"]);
    clients(b"PK\x03\x04 cut off").refuses(&["not a readable .xlsx"]);
}
