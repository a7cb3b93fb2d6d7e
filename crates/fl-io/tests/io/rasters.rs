//! Population grids written by GDAL (see `fixtures/write_rasters.py`), and clients by squares.

use std::path::{Path, PathBuf};

use fl_core::{Metric, Point, Problem};
use fl_io::{Span, Tables};

use crate::support::{Files, client_ids, clients, demands, zipped};

pub(crate) fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/rasters/{name}.tif"))
}

fn grid(name: &str) -> Files {
    Files::new().with(|tables| tables.with_clients(path(name)))
}

fn in_squares(files: Files, side: Span) -> Files {
    files.with(|tables| tables.with_cell_size(side))
}

/// The column, row and count of each cell that holds something.
fn cells() -> impl Iterator<Item = (u32, u32, f64)> {
    let all = (0..30).flat_map(|row| (0..40).map(move |column| (column, row)));
    let counted = all.map(|(column, row)| (column, row, f64::from((7 * column + 3 * row) % 5)));
    counted.filter(|&(column, row, count)| column != row && count > 0.0)
}

fn centre(column: u32, row: u32) -> Point {
    Point::new(500_050.0 + 100.0 * f64::from(column), 8_002_950.0 - 100.0 * f64::from(row))
}

fn read_cells(problem: &Problem) -> Vec<(Point, f64)> {
    problem
        .distances()
        .geometry()
        .unwrap()
        .clients()
        .iter()
        .copied()
        .zip(demands(problem))
        .collect()
}

#[test]
fn every_way_of_packing_gives_the_same_clients() {
    let client = |(column, row, count)| (centre(column, row), count);
    let expected = Vec::from_iter(cells().map(client));
    for name in
        ["plain", "packbits", "lzw", "deflate", "greatest", "nan", "big-endian", "point", "unnamed"]
    {
        assert!(read_cells(&grid(name).problem()) == expected, "{name}");
    }
    let archive = zipped(&[("people.tif", &std::fs::read(path("lzw")).unwrap())]);
    assert!(read_cells(&clients(archive).problem()) == expected);
    let stored = cells().filter(|cell| cell.0 >= 16 || cell.1 >= 16).map(client);
    assert!(read_cells(&grid("sparse").problem()).into_iter().eq(stored));
}

#[test]
fn degrees_and_mollweide_land_where_pyproj_puts_them() {
    let first = |name| grid(name).problem().locations().unwrap().clients[0];
    for (name, right) in [
        ("degrees", Point::new(10.00125, 60.024_583_33)),
        ("mollweide", Point::new(33.458_775_336, -12.983_327_61)),
    ] {
        assert!(Metric::GreatCircle.distance(first(name), right) < 1e-5, "{name}");
    }
    let input = grid("mollweide").read().unwrap();
    let back = input.to_projected(&[first("mollweide")]).unwrap()[0];
    assert!((back.x - 3_300_150.0).hypot(back.y + 1_600_050.0) < 1e-3, "{back:?}");
}

#[test]
fn squares_keep_the_total_and_stand_at_their_centres_of_weight() {
    let square = |at: u32| {
        let own = || cells().filter(move |cell| (cell.0 / 10, cell.1 / 10) == (at % 4, at / 4));
        let count: f64 = own().map(|cell| cell.2).sum();
        let mean = |of: fn(Point) -> f64| {
            own().map(|cell| cell.2 * of(centre(cell.0, cell.1))).sum::<f64>() / count
        };
        (Point::new(mean(|at| at.x), mean(|at| at.y)), count)
    };
    let by_flag = grid("unnamed").with(|tables| tables.with_client_crs("EPSG:32736"));
    for files in [grid("deflate"), grid("packbits"), by_flag] {
        let found = read_cells(&in_squares(files, Span::Metres(1000.0)).problem());
        assert_eq!(found.len(), 12);
        for ((at, count), (right, total)) in found.into_iter().zip((0..12).map(square)) {
            assert!(count == total && (at.x - right.x).hypot(at.y - right.y) < 1e-6, "{at:?}");
        }
    }
    // At 60° a cell is 46 m wide and 93 m high, so a square is 20 of them by 10.
    let degrees = in_squares(grid("degrees"), Span::Bare(0.93)).problem();
    let total: f64 = cells().map(|cell| cell.2).sum();
    assert_eq!((degrees.client_count(), demands(&degrees).iter().sum()), (6, total));
}

#[test]
fn what_is_not_one_upright_grid_of_counts_is_refused() {
    grid("bands").refuses(&["bands.tif", "3 bands"]);
    grid("rotated").refuses(&["rotated"]);
    grid("scaled").refuses(&["a scale"]);
    grid("lerc").refuses(&["is not read", "COMPRESS=DEFLATE"]);
    grid("huge").refuses(&["200000 × 100000", "limit"]);
    let whole = std::fs::read(path("plain")).unwrap();
    clients(&whole[..whole.len() - 9]).refuses(&["cut short"]);
    in_squares(grid("unnamed"), Span::Metres(1000.0)).refuses(&["--cell-size", "bare number"]);
}

#[test]
fn a_table_is_summed_under_its_heaviest_clients() {
    let table = "id,x,y,demand,penalty\na,1,1,1,\nb,5,9,3,\nc,2,2,2,7\nd,15,1,0,\ne,39,1,4,";
    let problem = in_squares(clients(table), Span::Bare(10.0)).problem();
    assert_eq!(client_ids(&problem), ["b", "c", "d", "e"]);
    let places = [(4.0, 7.0), (2.0, 2.0), (15.0, 1.0), (39.0, 1.0)].map(|(x, y)| Point::new(x, y));
    assert!(read_cells(&problem).into_iter().eq(places.into_iter().zip([4.0, 2.0, 0.0, 4.0])));

    let every = |tables: Tables| tables.with_candidates_every(Span::Bare(20.0));
    let problem = clients(table).with(every).problem();
    assert_eq!((problem.site_count(), problem.client_count()), (2, 5));
    assert_eq!([problem.site_id(0), problem.site_id(1)], ["b", "e"]);
    clients(table).sites("x,y\n0,0").with(every).refuses(&["--sites", "--candidates-every"]);
}

#[test]
fn squares_on_the_globe_are_as_wide_as_they_are_high() {
    let rows = (0..200).map(|step| format!("\n60.001,{}", 10.0 + 0.001 * f64::from(step)));
    let problem =
        in_squares(clients(format!("lat,lon{}", String::from_iter(rows))), Span::Metres(1000.0))
            .problem();
    // 11.1 km along the parallel.
    assert!((12..=13).contains(&problem.client_count()), "{}", problem.client_count());
    assert_eq!(demands(&problem).iter().sum::<f64>(), 200.0);
}

#[test]
fn the_no_data_of_the_file_beside_it_goes_before_its_own() {
    let files = clients(std::fs::read(path("lzw")).unwrap());
    let band = r#"<PAMRasterBand band="1"><NoDataValue>4.0E+00</NoDataValue></PAMRasterBand>"#;
    files.put("clients.aux.xml", format!("<PAMDataset>{band}</PAMDataset>"));
    let rest = cells().map(|cell| cell.2).filter(|&count| count != 4.0);
    assert_eq!(demands(&files.problem()), Vec::from_iter(rest));
}
