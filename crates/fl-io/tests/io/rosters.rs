use fl_core::{Metric, SiteStatus};
use fl_io::{Options, read_tables};

use crate::support::{
    Files, assert_mentions, assert_refused, client_ids, clients, costs, demands, warnings,
};

const CLEAN: &str = "id,lat,lon,demand\nÁvila,40.65,-4.7,1200.5\n08302,41.5,2.25,30\n";

#[test]
fn a_file_as_people_save_it_reads_like_a_clean_one() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let texts = [
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', "\n\n,,,\n"),
        CLEAN.replace('\n', ",\n"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " , "),
        CLEAN.replace(',', ";").replace('.', ","),
        format!("sep=|\n{}", CLEAN.replace(',', "|")),
        format!("Demand by town, final\n\nYear,2031\n{CLEAN}"),
        format!("Clients,,,\n,Position,,Figures\n{CLEAN}# from the survey\n\x1a"),
        CLEAN.replace("08302", "=\"08302\""),
        CLEAN.replace("id,lat,lon,demand", "Customer ID,LATITUDE,long,\"Annual\ndemand (t)\""),
        "note,demand_units,lng,Lat,clientId\n\"a, \"\"b\"\"\nc\",1200.5,-4.7,40.65,Ávila\n,30,2.25,41.5, \"08302\"".into(),
    ];
    let encoded = [
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes),
        CLEAN.chars().map(|character| character as u8).collect(),
    ];
    let clean = clients(CLEAN).problem();
    assert_eq!(demands(&clean), [1200.5, 30.0]);
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        let shown = String::from_utf8_lossy(&bytes);
        let problem = clients(&bytes).read().expect(&shown).into_problem();
        assert_eq!(client_ids(&problem), ["Ávila", "08302"], "{shown}");
        assert_eq!(costs(&problem), costs(&clean), "{shown}");
    }
}

#[test]
fn an_encoding_is_detected_or_named() {
    let cases = [
        ("windows-1251", ["Москва", "Нижний Новгород"]),
        ("windows-1252", ["A Coruña", "Besançon"]),
        ("windows-1253", ["Αθήνα", "Θεσσαλονίκη"]),
        ("shift_jis", ["さいたま市", "名古屋市"]),
        ("gbk", ["北京市朝阳区", "广州市天河区"]),
        ("euc-kr", ["서울특별시", "부산광역시"]),
    ];
    for (label, names) in cases {
        let text = format!("id,x,y\n{},0,0\n{},1,1", names[0], names[1]);
        let encoding = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap();
        assert_eq!(client_ids(&clients(encoding.encode(&text).0).problem()), names);
    }
    let named = |bytes: &[u8], label| clients(bytes).with(|tables| tables.with_encoding(label));
    assert_eq!(client_ids(&named(b"id,x,y\n\xcc\xe8\xf0,0,0", "cp1251").problem()), ["Мир"]);
    assert_eq!(client_ids(&named("id,x,y\nМир,0,0".as_bytes(), "cp949").problem()), ["Мир"]);
    let unmarked = Vec::from_iter("id,x,y\na,0,0".encode_utf16().flat_map(u16::to_le_bytes));
    clients(&unmarked).refuses(&["--encoding utf-16le"]);
    assert_eq!(client_ids(&named(&unmarked, "utf-16le").problem()), ["a"]);
}

#[test]
fn every_column_and_its_default() {
    let files = clients("x,y,demand,weight,penalty,max_distance\n3,4,2,7,5,9\n6,8,1,,,")
        .sites("id,x,y,fixed_cost,capacity,min_load,status\nA,0,0,10,20,1,Required\nB,0,0,0,,,");
    let options = Options::default().with_penalty(11.0).with_max_distance(50.0).with_rate(0.5);
    let problem = read_tables(&files.tables, &options).unwrap().into_problem();
    let site = |at: usize| {
        (
            problem.fixed_cost(at),
            problem.capacity(at),
            problem.min_load(at),
            problem.sites()[at].status(),
        )
    };
    assert_eq!(site(0), (10.0, 20.0, 1.0, SiteStatus::Required));
    assert_eq!(site(1), (0.0, f64::INFINITY, 0.0, SiteStatus::Candidate));
    let client = |at: usize| {
        (
            problem.demand(at),
            problem.cost(0, at),
            problem.penalty(at),
            problem.clients()[at].max_distance(),
        )
    };
    assert_eq!(client(0), (2.0, Some(17.5), Some(35.0), Some(9.0)));
    assert_eq!(client(1), (1.0, Some(5.0), Some(11.0), Some(50.0)));
    assert_eq!(client_ids(&problem), ["1", "2"]);
    files.warns(&["line 3: the weight is empty"]);
}

#[test]
fn notes_say_what_was_read_and_what_was_not() {
    let files = clients("location_id,city,x,y,demand_units,population_2023,logistics_cost_index\nL1,Lugo,0,0,5,900,2")
        .sites("city,warehouse_id,x,y,fixed_cost_million_idr,min_capacity,capacity_used\nLugo,W1,0,0,3,2,1");
    let input = files.read().unwrap();
    let notes: String = input.notes().iter().map(ToString::to_string).collect();
    let expected = [
        "id = \"warehouse_id\"",
        "fixed_cost = \"fixed_cost_million_idr\", min_load = \"min_capacity\"; ignored \"city\", \"capacity_used\"",
        "demand = \"demand_units\"; ignored \"city\", \"population_2023\", \"logistics_cost_index\"",
    ];
    assert_mentions(&notes, &expected);
    assert_mentions(&warnings(&input), &["\"capacity_used\"", "--site-columns capacity=COLUMN"]);
}

#[test]
fn options_name_columns() {
    let named = |columns: &str| {
        clients("Ort,x,y,demand_2030,demand_2031,\"Menge, t\"\nUlm,0,0,2,3,4")
            .with(|tables| tables.with_client_columns(columns))
    };
    named("").refuses(&["\"demand_2030\" and \"demand_2031\"", "--client-columns demand="]);
    for (columns, demand) in [
        ("demand=DEMAND_2031", 3.0),
        ("demand=Menge, t,id=Ort", 4.0),
        ("demand=#4", 2.0),
        ("demand=", 1.0),
    ] {
        assert_eq!(demands(&named(columns).problem()), [demand], "{columns}");
    }
    named("demand=Bedarf").refuses(&["\"Bedarf\"", "\"Ort\""]);
    named("colour=Ort").refuses(&["max_distance"]);
}

#[test]
fn likely_mistakes_are_refused_with_their_row() {
    let cases = [
        (
            "id,lat,lon\na,37.7,-122.4\nb,-122.4,37.7",
            "line 3: latitude -122.4, longitude 37.7 is out of range; if the two are swapped",
        ),
        ("id,x,y\na,0,0\n\nb,1,1\r\na,2,2", "line 5: the id \"a\" is repeated from line 2"),
        ("id,x,y\na,0,0\n,1,1", "line 3: the id in the column \"id\" is empty"),
        (
            "id,x,y,demand\na,0,0,2\nb,1,1,3\nTOTAL,,,5",
            "line 4: \"TOTAL\" looks like a row of totals",
        ),
        (
            "id,x,y,demand\na,0,0,2\nb,1,1,3\nGrand total,1,1,5",
            "line 4: \"Grand total\" looks like",
        ),
        ("id,x,y\na,2,0\nb,1,1\nTotal,3,1", "line 4: \"Total\" looks like"),
        ("id,wkt\na,PUNT (0 0)\nb,POINT (1 1)", "line 2: \"PUNT (0 0)\" is not WKT"),
        ("id,x,y,demand\na,0,0,2\nb,1,1,3\n,,,5", "line 4: the demand is the sum"),
        ("id,x,y\na,0,0\nb,1,", "line 3: the client \"b\" has no y"),
        ("id,x,y,demand\na,0,0,1,200", "line 2: there are 5 cells under a header of 4"),
        ("id,x,y,demand,penalty\na,0,0,5,\nb,0,0,1,200,", "line 3: there are 6 cells"),
        ("id,x,y,demand\na,0,0,1\nb,0,0", "line 3: the row ends before its demand"),
        ("x,y,note\n0,0,\"tall\n1,1,\n2,2,\n", "line 2: a quote opens"),
        ("x,y,note\n0,0,\"tall\n1,1,\n2,2,\"short\n3,3,", "line 2: a quote opens"),
        ("a,0,0\nb,1,1", "line 1: there is no header"),
        ("id,demand\na,1", "no columns lat and lon"),
        ("id,x,y\n", "no rows"),
        ("", "empty"),
        ("id,x,y\na\0,0,0", "line 2: this is not text"),
    ];
    for (text, message) in cases {
        clients(text).refuses(&["clients", message]);
    }
    clients("x,y\n0,0").sites("x,y,status\n0,0,open").refuses(&["sites, line 2", "status="]);
    clients("x,y\n0,0")
        .sites("x,y,capacity\n0,0,1\n0,0,-1")
        .refuses(&["sites, line 3", "negative"]);
    clients("x,y\n0,0").sites("lat,lon\n1,1").refuses(&["the sites have lat and lon"]);
    clients(",".repeat(2_000_001)).refuses(&["limit of 2000000 columns"]);
}

#[test]
fn a_client_may_be_called_total() {
    let problem = clients("id,x,y,demand\nShell,0,0,2\nEsso,0,1,3\nTotal,1,1,4").problem();
    assert_eq!(demands(&problem), [2.0, 3.0, 4.0]);
}

#[test]
fn suspect_files_draw_warnings() {
    clients("lat,lon\n40,-3\n0,0").warns(&["line 3", "at sea"]);
    clients("x,y,tonnage\n0,0,7").warns(&["--client-columns demand="]);
    let free = read_tables(&clients(CLEAN).tables, &Options::default()).unwrap();
    assert_mentions(&warnings(&free), &["nothing limits the number of sites"]);
    let priced =
        read_tables(&clients(CLEAN).tables, &Options::default().with_fixed_cost(1.0)).unwrap();
    assert_eq!(warnings(&priced), "");
}

#[test]
fn a_metric_must_suit_the_coordinates() {
    let options = Options::default().with_metric(Metric::Chebyshev);
    let both = clients("lat,lon,x,y\n1,1,0,0\n2,2,3,4");
    assert_eq!(read_tables(&both.tables, &options).unwrap().problem().cost(0, 1), Some(4.0));
    assert!(both.problem().locations().unwrap().is_geographic);
    assert_refused(read_tables(&clients(CLEAN).tables, &options), &["--metric needs x and y"]);
    Files::new().sites(CLEAN).refuses(&["--clients"]);
}

#[test]
fn headings_in_other_languages() {
    let files = clients("Name;Breitengrad;Längengrad;Bedarf\nMainz;50,0;8,27;1.200")
        .sites("Nom;Latitude;Longitude;Capacité;Coût fixe\nMetz;49,12;6,18;1 500;70");
    let problem = files.problem();
    assert_eq!((problem.demand(0), problem.capacity(0)), (1200.0, 1500.0));
    assert_eq!((&*problem.site_id(0), problem.fixed_cost(0)), ("Metz", 70.0));
}

#[test]
fn a_site_column_of_unknown_figures_draws_a_warning() {
    let with = |sites| clients("x,y\n0,0").sites(sites);
    let rented = with("id,x,y,Miete,capacity\na,0,0,900,5");
    rented.warns(&["no column is read as the fixed_cost;", "\"Miete\"", "fixed_cost=COLUMN"]);
    let settled = rented.with(|tables| tables.with_site_columns("fixed_cost="));
    let amenities = with("id,x,y,toll,port\na,0,0,yes,no\nb,0,0,no,yes");
    for files in [settled, amenities, with("id,x,y,zip,demand\na,0,0,29601,5")] {
        assert_eq!(warnings(&files.read().unwrap()), "");
    }
}
