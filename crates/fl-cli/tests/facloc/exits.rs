//! Exit statuses, and what goes to which stream.

use crate::desk::{Desk, TABLES, assert_mentions};

#[test]
fn bad_flags_end_with_2_and_say_why() {
    let desk = Desk::depots();
    for (flags, words) in [
        ("--open 2 --max-open 3", "--max-open"),
        ("--single-source --split", "--split"),
        ("--capacity 5 --uncapacitated", "--uncapacitated"),
        ("--prizes costs.csv", "--prizes"),
        ("--format orlib", "--format"),
        ("--capacity -1", "negative"),
        ("--rate nan", "--rate"),
        ("--time-limit -1", "0 or more"),
        ("--gap nan", "0 or more"),
        ("--gap inf", "a share"),
        ("--threads 0", "--threads"),
        ("--method adi-sinha --start sites.csv", "cannot take --start"),
        ("--method adi-sinha --anywhere", "only limited-distance"),
    ] {
        let printed = desk.run(2, &format!("solve {TABLES} {flags}"));
        assert_mentions(&printed.err, &[words]);
        assert_eq!(printed.out, "");
    }
}

#[test]
fn a_bad_file_is_named_with_its_line_and_cause() {
    let desk = Desk::depots();
    assert_mentions(&desk.run(2, "solve --clients nowhere.csv").err, &["nowhere.csv"]);
    desk.write("clients", "id,demand a,2 b,lots c,4 d,2");
    assert_mentions(&desk.run(2, &format!("solve {TABLES}")).err, &["clients.csv", "3", "lots"]);
    std::fs::write(desk.path("cap.txt"), "1 1\n5 7\n3 oops\n").unwrap();
    assert_mentions(&desk.run(2, "solve cap.txt --format orlib").err, &["cap.txt", "3", "oops"]);
}

#[test]
fn a_benchmark_file_is_solved() {
    let desk = Desk::with(&[]);
    std::fs::write(desk.path("cap.txt"), "2 2\n5 7\n5 9\n3 1 2\n3 4 1\n").unwrap();
    desk.optimum("cap.txt --format orlib --time-limit inf", 18.0);
    desk.optimum("cap.txt --format orlib --uncapacitated --threads 1", 12.0);
}

#[test]
fn no_time_at_all_ends_with_4() {
    // The totals fit, so only a search shows that no plan exists.
    let line = format!("solve {TABLES} --single-source --capacity 5 --open 2");
    Desk::depots().run(3, &line);
    let answer = Desk::depots().json(4, &format!("{line} --time-limit 0"));
    assert_eq!(answer["status"], "unknown");
    assert!(answer["objective"].is_null());
}

#[test]
fn standard_error_says_how_columns_were_read_even_when_quiet() {
    let printed = Desk::depots().run(0, &format!("solve {TABLES} --quiet"));
    assert_mentions(&printed.err, &["sites.csv", "fixed_cost"]);
    assert_mentions(&printed.out, &["Optimal", "35", "North", "100%"]);
}

#[test]
fn a_closed_pipe_is_no_error_and_the_files_are_still_written() {
    let desk = Desk::depots();
    for line in [format!("solve {TABLES} --json --out plan"), "completions bash".into()] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = desk.command(&line);
        command.stdout(writer.try_clone().unwrap()).stderr(writer);
        assert!(command.status().unwrap().success());
    }
    assert!(desk.path("plan/report.html").is_file());
}

#[cfg(target_os = "linux")]
#[test]
fn an_answer_that_cannot_be_printed_ends_with_1() {
    let desk = Desk::depots();
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = desk.command(&format!("solve {TABLES}")).stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
}

#[test]
fn a_time_limit_that_passes_while_reading_ends_with_no_plan() {
    let edges = (1..5000).flat_map(|to| [1, 7, 49].map(|step| (to, (to + step) % 5000 + 1)));
    let edges: Vec<_> =
        edges.map(|(from, to)| format!("{from} {to} {}\n", 1 + from * to % 97)).collect();
    let desk = Desk::with(&[]);
    std::fs::write(desk.path("graph.txt"), format!("5000 {} 5\n{}", edges.len(), edges.concat()))
        .unwrap();
    let answer = desk.json(4, "solve graph.txt --format pmed --time-limit 0.001");
    assert_eq!([&answer["status"], &answer["stopped_by"]], ["unknown", "time"]);
    assert_mentions(answer["warnings"][0].as_str().unwrap(), &["being read"]);
}
