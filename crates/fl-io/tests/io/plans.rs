use fl_core::{Assignment, Plan};
use fl_io::{DecimalMark, Error, GivenPlan, read_plan};

use crate::answers::{FORMAT_1, example};
use crate::support::{Files, assert_refused, clients};

fn read(text: &str) -> Result<GivenPlan, Error> {
    let files = Files::new();
    read_plan(files.put("plan", text), &example().0)
}

#[test]
fn a_plan_in_any_form() {
    let forms = [
        FORMAT_1,
        r#"{"assignments": [{"site": "North", "client": "08302"}, {"site": "North", "client": "=1+1", "amount": 2}]}"#,
        "site,client,share\nNorth,08302,1\nNorth,'=1+1,0.5\nSouth,08302,0",
        "site,client,share\nNorth,08302,100%\nNorth,'=1+1,50 %",
        "Today\nCustomer;Warehouse;Quantity\n08302;North;3\n=1+1;north;2,0",
    ];
    for form in forms {
        let given = read(form).expect(form);
        assert_eq!((given.plan(), given.has_assignments()), (&example().1, true), "{form}");
    }
    let by_client = read("id,depot\n08302,South\n=1+1,").unwrap();
    assert_eq!(*by_client.plan(), Plan::new([1], [Assignment::whole(1, 0)]));
    assert_eq!(read("site,client\nSouth,08302\nNorth,").unwrap().plan().open(), [0, 1]);
}

#[test]
fn a_list_of_sites_in_any_form() {
    let forms: [(&str, &[usize]); 9] = [
        ("South", &[1]),
        ("South\r\nNorth\r\n", &[0, 1]),
        ("South, North", &[0, 1]),
        ("site\nSouth", &[1]),
        ("open\nSouth", &[1]),
        ("name,note\nSouth,since 1990", &[1]),
        ("id,open\nNorth,no\nSouth,TRUE", &[1]),
        (r#"["South"]"#, &[1]),
        (r#"{"open": ["South"]}"#, &[1]),
    ];
    for (form, open) in forms {
        let given = read(form).expect(form);
        assert_eq!((given.plan().open(), given.has_assignments()), (open, false), "{form}");
    }
}

#[test]
fn faults_are_named_with_their_line() {
    let cases = [
        ("Nroth\nSouth", "line 1: the problem has no site \"Nroth\""),
        ("site,client\nNorth,8302", "line 2: the problem has no client \"8302\"; ids are text"),
        ("site,client\nNorth,08302\nNorth,08302", "line 3: the pair is repeated"),
        ("id,open\nNorth,perhaps", "line 2"),
        ("North,08302\nSouth,=1+1", "no header"),
        (
            &FORMAT_1.replace("[\"North\"]", "[\"West\"]"),
            "line 11: the problem has no site \"West\"",
        ),
        (&FORMAT_1.replace("\"format\": 1", "\"format\": 3"), "format 3"),
        (&FORMAT_1[..200], "this is not a plan"),
        ("{}", "neither"),
        (&"[".repeat(100_000), "limit of 64 levels"),
        ("", "empty"),
    ];
    for (text, message) in cases {
        assert_refused(read(text), &["plan", message]);
    }
}

#[test]
fn a_plan_is_read_in_the_code_page_and_decimal_mark_of_its_tables() {
    let files = clients("id;x;y;demand\nŁódź;0;0;2000")
        .with(|tables| tables.with_encoding("windows-1250").with_decimal_mark(DecimalMark::Comma));
    let path = files.put("plan", b"site;client;amount\n\xa3\xf3d\x9f;\xa3\xf3d\x9f;1.000");
    let given = files.read().unwrap().read_plan(path).unwrap();
    assert_eq!(*given.plan(), Plan::new([0], [Assignment::new(0, 0, 0.5)]));
}
