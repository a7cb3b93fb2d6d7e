//! The report in a real browser: `cargo test -p fl-report --test report -- --ignored`.
//! Any script error fails a test, and no request reaches the network.

use fl_core::{
    Assignment, Client, DistanceUnit, Distances, Infeasibility, Metric, Outcome, Plan, Point,
    Problem, Site, Stop, StoppedBy,
};
use fl_report::{Report, RoadMap};
use serde_json::json;

use crate::chromium::Browser;
use crate::plans;

const MARKUP: &str = "</script><img src=x onerror=alert(1)><!--";

type Spot = (f64, f64);

/// A site on the 180th meridian, a client a degree to each side, and a closed site to the east.
fn pacific() -> Problem {
    let at = |longitude| Point::from_lat_lon(0.0, longitude);
    let (sites, clients) = (vec![at(180.0), at(-179.5)], vec![at(179.0), at(-179.0)]);
    let distances = Distances::from_points(sites, clients, Metric::GreatCircle);
    Problem::builder(vec![Site::new(500.0); 2], vec![Client::new(3.0); 2], distances)
        .site_ids([MARKUP, "Spare"])
        .client_ids(["West", "East"])
        .build()
        .unwrap()
}

struct Reader(Browser);

impl Reader {
    fn of(problem: &Problem, width: u32) -> Self {
        let mut browser = Browser::start(width, 1000, 1.0);
        browser.open(&plans::report_on(problem, &[0], None, &Stop::never()));
        Self(browser)
    }

    fn middle_of(&mut self, id: &str) -> Spot {
        let found = self
            .0
            .evaluate(&format!("document.getElementById('{id}').getBoundingClientRect().toJSON()"));
        let mean =
            |a: &str, b: &str| (found[a].as_f64().unwrap() + found[b].as_f64().unwrap()) / 2.0;
        (mean("left", "right"), mean("top", "bottom"))
    }

    /// Where the pacific's site is at first, and how many pixels a degree then takes.
    fn survey(&mut self) -> (Spot, f64) {
        let width = self.0.evaluate("canvas.clientWidth").as_f64().unwrap();
        (self.middle_of("canvas"), width / 2.0 - f64::min(44.0, width / 12.0))
    }

    fn mouse(&mut self, kind: &str, (x, y): Spot, button: &str) {
        let event = json!({"type": kind, "x": x, "y": y, "button": button, "clickCount": 1});
        self.0.call("Input.dispatchMouseEvent", event);
    }

    fn drag(&mut self, from: Spot, to: Spot) {
        for (kind, at) in [("mousePressed", from), ("mouseMoved", to), ("mouseReleased", to)] {
            self.mouse(kind, at, "left");
        }
    }

    fn click(&mut self, id: &str) {
        let at = self.middle_of(id);
        self.drag(at, at);
    }

    fn touch(&mut self, kind: &str, fingers: &[Spot]) {
        let points: Vec<_> = fingers
            .iter()
            .zip(0..)
            .map(|(at, id)| json!({"x": at.0, "y": at.1, "id": id}))
            .collect();
        self.0.call("Input.dispatchTouchEvent", json!({"type": kind, "touchPoints": points}));
    }

    fn tooltip(&mut self) -> String {
        self.0.evaluate("tooltip.hidden ? '' : tooltip.innerText").as_str().unwrap().to_owned()
    }

    fn text(&mut self, id: &str) -> String {
        let text = self.0.evaluate(&format!("document.getElementById('{id}').innerText"));
        text.as_str().unwrap().to_owned()
    }

    /// Waits for longer than the map does before it asks for tiles.
    fn rest(&mut self) {
        self.0.evaluate("await new Promise((done) => setTimeout(done, 400))");
    }

    fn take_tiles_from(&mut self, server: &str) {
        let field = "document.getElementById('tile-source')";
        let address = format!("{server}/{{z}}/{{x}}/{{y}}.png");
        self.0.evaluate(&format!(
            "({field}.value = '{address}', {field}.dispatchEvent(new Event('change')))"
        ));
    }

    fn is_tiled(&mut self) -> bool {
        let (x, y) = self.middle_of("canvas");
        self.colour((x + 33.0, y + 99.0))[0] < 150
    }

    fn hover(&mut self, at: Spot) -> String {
        self.mouse("mouseMoved", at, "none");
        self.tooltip()
    }

    /// The red, green and blue at a spot of the window. They come from a screenshot, because a
    /// canvas that has shown another site's tiles may not be read.
    fn colour(&mut self, (x, y): Spot) -> [u8; 3] {
        self.0.evaluate("null");
        let clip = json!({"x": x.floor(), "y": y.floor(), "width": 1, "height": 1, "scale": 1});
        let picture = self.0.call("Page.captureScreenshot", json!({"clip": clip}))["data"].take();
        let script = format!(
            "await (async () => {{
                const image = Object.assign(new Image(), {{ src: 'data:image/png;base64,' + {picture} }});
                await image.decode();
                const scratch = new OffscreenCanvas(1, 1).getContext('2d');
                scratch.drawImage(image, 0, 0);
                return [...scratch.getImageData(0, 0, 1, 1).data.slice(0, 3)];
            }})()"
        );
        serde_json::from_value(self.0.evaluate(&script)).unwrap()
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_map_hovers_pans_and_zooms_across_the_antimeridian() {
    let mut reader = Reader::of(&pacific(), 1200);
    let ((x, y), degree) = reader.survey();
    let site_colour = reader.colour((x, y));
    assert_eq!(
        reader.hover((x, y)),
        format!(
            "{MARKUP}\nOpen site\nLoad 6\nCost if closed: cannot close\nCost if replaced: no change, by Spare"
        )
    );
    assert_eq!(
        reader.hover((x + degree, y)),
        format!("East\nDemand 3\nServed from {MARKUP} · 111.2 km")
    );
    assert!(reader.hover((x - degree, y)).starts_with("West"));
    assert!(reader.hover((x + degree / 2.0, y)).starts_with("Spare\nClosed site"));
    assert_eq!(reader.hover((x, y + 80.0)), "");
    assert_eq!(reader.0.evaluate("document.images.length"), 0);

    reader.drag((x, y + 80.0), (x - 50.0, y + 150.0));
    let moved = (x - 50.0, y + 70.0);
    assert_eq!(reader.colour(moved), site_colour);
    assert_ne!(reader.colour((x, y)), site_colour);
    assert!(reader.hover(moved).starts_with(MARKUP));

    let wheel =
        json!({"type": "mouseWheel", "x": moved.0, "y": moved.1, "deltaX": 0, "deltaY": 300});
    reader.0.call("Input.dispatchMouseEvent", wheel);
    assert_eq!(reader.colour(moved), site_colour);
    assert!(reader.hover((moved.0 + degree / 2.0, moved.1)).starts_with("East"));

    reader.click("zoom-fit");
    reader.click("zoom-out");
    assert!(reader.hover((x - degree / 2.0, y)).starts_with("West"));
    reader.click("zoom-in");
    assert!(reader.hover((x - degree, y)).starts_with("West"));
    assert_eq!(reader.0.requests, [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn a_page_hears_of_clicks_and_shows_another_plan() {
    let problem = pacific();
    let mut reader = Reader::of(&problem, 1200);
    let ((x, y), degree) = reader.survey();
    let site_colour = reader.colour((x, y));
    reader.0.evaluate("map.addEventListener('pick', ({ detail }) => (window.picked = detail))");
    let mut click = |at| {
        reader.drag(at, at);
        reader.0.evaluate("picked")
    };
    let (site, ground) =
        (click((x + degree / 2.0, y)), click((x + degree / 4.0, y - degree / 4.0)));
    assert_eq!(
        (&site["site"], &site["id"], &site["isOpen"]),
        (&json!(1), &json!("Spare"), &json!(false))
    );
    assert!(ground["site"].is_null());
    for (axis, degrees) in [("lat", 0.25), ("lon", -179.75)] {
        assert!((ground[axis].as_f64().unwrap() - degrees).abs() < 0.01, "{ground}");
    }

    let plan = Plan::new([0, 1], [0, 1].map(|both| Assignment::whole(both, both)));
    let outcome = Outcome::solved(&problem, plan, None, StoppedBy::Time).unwrap();
    let plan = Report::new(&problem, &outcome, "given").map().unwrap().plan_json();
    reader.0.evaluate(&format!("(window.detail = {{ plan: {plan} }}, null)"));
    for _ in 0..2 {
        reader.0.evaluate("map.dispatchEvent(new CustomEvent('showplan', { detail }))");
        assert_eq!(reader.colour((x, y)), site_colour);
        assert!(reader.hover((x + degree, y)).contains("Served from Spare"));
    }
}

#[test]
#[ignore = "needs Chromium"]
fn a_phone_pinches_and_taps_and_never_scrolls_sideways() {
    let mut reader = Reader::of(&pacific(), 360);
    assert_eq!(reader.0.evaluate("document.documentElement.scrollWidth"), 360);
    let ((x, y), degree) = reader.survey();
    reader.touch("touchStart", &[(x - 100.0, y), (x + 100.0, y)]);
    reader.touch("touchMove", &[(x - 50.0, y + 60.0), (x + 50.0, y + 60.0)]);
    reader.touch("touchEnd", &[]);
    reader.touch("touchStart", &[(x + degree / 2.0, y + 60.0)]);
    reader.touch("touchEnd", &[]);
    assert!(reader.tooltip().starts_with("East"));

    reader.0.call("Emulation.setTouchEmulationEnabled", json!({"enabled": true}));
    let hint = reader.0.evaluate("document.querySelector('.hint').innerText.trim()");
    assert!(hint.as_str().unwrap().starts_with("Use two fingers"), "{hint}");
    let manner =
        "[document.getElementById('zoom-in').offsetWidth, getComputedStyle(canvas).touchAction]";
    assert_eq!(reader.0.evaluate(manner), json!([44, "pan-y"]));
}

#[test]
#[ignore = "needs Chromium"]
fn a_served_page_loads_public_tiles_when_asked_with_a_referer_and_credit() {
    let mut reader = Reader::of(&pacific(), 1200);
    let origin = reader.0.open_served(&plans::report_on(&pacific(), &[0], None, &Stop::never()));
    reader.rest();
    assert_eq!(reader.0.requests, [""; 0]);
    reader.click("tiles");
    assert!((0..1000).any(|_| reader.is_tiled()));
    assert_eq!(reader.text("attribution"), "Natural Earth · © OpenStreetMap contributors");
    assert_eq!(reader.0.referer, Some(origin));
    for tile in ["/9/511/255.png", "/9/0/256.png"] {
        assert!(reader.0.requests.iter().any(|url| url.ends_with(tile)), "{:?}", reader.0.requests);
    }
    reader.click("tiles");
    assert!(!reader.is_tiled());
}

#[test]
#[ignore = "needs Chromium"]
fn a_file_asks_only_a_server_of_ones_own_and_shows_a_refusal_as_one() {
    let mut reader = Reader::of(&pacific(), 1200);
    reader.click("tiles");
    reader.take_tiles_from("https://tile.openstreetmap.org");
    reader.rest();
    assert!(reader.text("tile-failure").contains("may not be used from a file"));
    assert_eq!(reader.0.requests, [""; 0]);

    reader.take_tiles_from("https://tiles.example");
    assert!((0..1000).any(|_| reader.is_tiled()));
    assert_eq!(reader.text("attribution"), "Natural Earth · Tiles from tiles.example");
    assert_eq!(reader.text("tile-failure"), "");

    reader.0.tile_status = 403;
    reader.take_tiles_from("https://refusing.example");
    assert!((0..1000).any(|_| reader.text("tile-failure") == "The tile server refused (HTTP 403)"));
    reader.rest();
    assert!(!reader.is_tiled());
    let asked = reader.0.requests.len();
    reader.click("zoom-in");
    reader.rest();
    assert_eq!(reader.0.requests.len(), asked);
}

/// A site in the Bay of Biscay, with a client on each side: at sea, and well inside France.
fn biscay() -> Problem {
    let at = |longitude| Point::from_lat_lon(45.0, longitude);
    let minutes = Distances::sparse(1, 2, [(0, 0, 4.0), (0, 1, 19.0)]);
    Problem::builder(vec![Site::new(0.0)], vec![Client::new(1.0); 2], minutes)
        .locations(vec![at(-2.0)], vec![at(-5.0), at(1.0)], true)
        .distance_unit(DistanceUnit::MINUTE)
        .build()
        .unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn land_and_sea_are_drawn_and_clients_are_coloured_by_time_on_request() {
    let mut reader = Reader::of(&biscay(), 1200);
    let ((x, y), reach) = reader.survey();
    let [sea, land] = [-0.8, 0.8].map(|side| reader.colour((x + side * reach, y - 20.0)));
    assert!(sea[2] > sea[0] + 15 && land[2] < land[0], "{sea:?} {land:?}");

    let [near, far] = [(x - reach, y), (x + reach, y)];
    let brightness = |colour: [u8; 3]| colour.into_iter().map(i32::from).sum::<i32>();
    assert!((brightness(reader.colour(near)) - brightness(reader.colour(far))).abs() < 30);
    reader.click("shading");
    assert!(brightness(reader.colour(near)) > brightness(reader.colour(far)) + 200);
    assert_eq!(reader.0.evaluate("bands.lastChild.textContent"), "16–20 min");
}

#[test]
#[ignore = "needs Chromium"]
fn pointing_at_a_client_shows_its_route() {
    let problem = biscay();
    let line = |points: &[(f64, f64)]| -> Vec<Point> {
        points
            .iter()
            .map(|&(latitude, longitude)| Point::from_lat_lon(latitude, longitude))
            .collect()
    };
    let mut roads = RoadMap::new(&problem, "by car").unwrap();
    assert!(roads.add_roads([line(&[(44.0, 0.25), (46.0, 0.25)])]));
    roads.add_stretch(None, &line(&[(45.0, -2.0), (45.0, -0.5), (46.0, -0.5)]));
    roads.add_stretch(Some(0), &line(&[(46.0, -0.5), (46.0, 1.0), (45.0, 1.0)]));
    roads.add_route(0, 1, 19.0, 1);
    let plan = Plan::new([0], [0, 1].map(|client| Assignment::whole(0, client)));
    let outcome = Outcome::solved(&problem, plan, None, StoppedBy::Time).unwrap();
    let mut reader = Reader(Browser::start(1200, 1000, 1.0));
    reader.0.open(&Report::new(&problem, &outcome, "given").with_roads(&roads).render(None));

    let ((x, y), reach) = reader.survey();
    assert!(reader.text("attribution").ends_with("© OpenStreetMap contributors"));
    let [red, _, blue] = reader.colour((x + 0.75 * reach, y + 60.0));
    assert!(red > blue + 30, "a main road is tan");
    let on_route = (x + 0.5 * reach, y - 70.0);
    assert!(reader.colour(on_route)[2] > 150);
    assert!(reader.hover((x + reach, y)).ends_with("19 min"));
    assert!(reader.colour(on_route)[2] < 80);
}

#[test]
#[ignore = "needs Chromium"]
fn a_crowd_a_single_point_and_an_infeasible_problem_all_draw() {
    let on_plane = |clients: Vec<Point>| {
        let terms = vec![Client::new(1.0); clients.len()];
        let distances = Distances::from_points(vec![Point::default()], clients, Metric::Euclidean);
        Problem::builder(vec![Site::new(0.0)], terms, distances).build().unwrap()
    };
    let grid =
        (0..201 * 201).map(|at| Point::new((at % 201 - 100).into(), (at / 201 - 100).into()));
    let mut reader = Reader::of(&on_plane(grid.collect()), 1200);
    let (x, y) = reader.middle_of("canvas");
    let is_blue = |[red, _, blue]: [u8; 3]| red < 120 && blue > 200;
    assert!((0..4).any(|step| is_blue(
        reader.colour((x + 100.0 + f64::from(step), y + 100.0 + f64::from(step)))
    )));
    assert!(reader.hover((x + 100.0, y + 100.0)).contains("Served from 1 · distance"));

    reader.0.open(&plans::report_on(&on_plane(vec![Point::default()]), &[0], None, &Stop::never()));
    let middle = reader.middle_of("canvas");
    assert!(is_blue(reader.colour(middle)));

    let outcome = Outcome::infeasible(Infeasibility::new(MARKUP).with_clients(vec![1]));
    reader.0.open(&fl_study::report(&pacific(), &outcome, "auto", &Stop::never()));
    let ((x, y), degree) = reader.survey();
    assert_eq!(reader.hover((x + degree, y)), "East\nDemand 3\nInvolved in the conflict");
}
