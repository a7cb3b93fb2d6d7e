//! Times the report and its map at 100,000 clients and 200 sites, 50 of them open. Needs Chromium.
//!
//! `cargo run -p fl-report --example frame_time [-- report.html]`

#[cfg(unix)]
#[path = "../tests/report/chromium.rs"]
mod browser;
#[path = "../tests/report/plans.rs"]
mod plans;

use std::time::{Duration, Instant};

use fl_core::{Client, Distances, Metric, Point, Problem, Site, Stop};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn main() -> std::io::Result<()> {
    let (problem, open): (_, Vec<_>) = (towns(), (0..50).collect());
    let started = Instant::now();
    let page = plans::report_on(&problem, &open, None, &Stop::after(Duration::from_secs(6)));
    let (megabytes, seconds) = (page.len() as f64 / 1e6, started.elapsed().as_secs_f64());
    println!("{megabytes:.1} MB in {seconds:.1} s, with 6 s allowed for the what-ifs");
    #[cfg(unix)]
    [1.0, 2.0].into_iter().for_each(|density| time_frames(&page, density));
    std::env::args_os().nth(1).map_or(Ok(()), |path| std::fs::write(path, page))
}

/// Clients scattered around the sites.
fn towns() -> Problem {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let sites =
        [(); 200].map(|()| Point::new(rng.random_range(-5.0..25.0), rng.random_range(43.0..53.0)));
    let around = |town: &Point| {
        let (radius, angle) =
            (-0.6 * rng.random_range(1e-3..1f64).ln(), rng.random_range(0.0..360f64));
        let (sin, cos) = angle.to_radians().sin_cos();
        Point::new(town.x + radius * cos, town.y + 0.67 * radius * sin)
    };
    let clients: Vec<Point> = sites.iter().cycle().take(100_000).map(around).collect();
    let terms = (vec![Site::new(5e4); sites.len()], vec![Client::new(1.0); clients.len()]);
    let distances = Distances::from_points(sites.into(), clients, Metric::GreatCircle);
    Problem::builder(terms.0, terms.1, distances).build().expect("a valid problem")
}

/// Zooms a little in every frame, so that each is drawn in full with nearly every client in view.
#[cfg(unix)]
fn time_frames(page: &str, density: f64) {
    const ZOOM: &str = "await (async () => {
        const { left, top } = canvas.getBoundingClientRect();
        const times = [];
        for (let frame = 0; frame <= 200; frame++) {
            const deltaY = frame % 20 < 10 ? -5 : 5;
            canvas.dispatchEvent(new WheelEvent('wheel', { deltaY, clientX: left + 600, clientY: top + 300 }));
            await new Promise(requestAnimationFrame);
            times.push(performance.now());
        }
        const gaps = times.slice(1).map((time, at) => time - times[at]).sort((a, b) => a - b);
        return `median ${gaps[100].toFixed(1)} ms a frame, 95th percentile ${gaps[190].toFixed(1)} ms`;
    })()";
    let mut browser = browser::Browser::start(1280, 1000, density);
    let started = Instant::now();
    browser.open(page);
    let loading = started.elapsed().as_secs_f64();
    let frames = browser.evaluate(ZOOM);
    println!(
        "pixel density {density}: loads in {loading:.1} s; {}",
        frames.as_str().unwrap_or("?")
    );
}
