//! Times the live page in Chromium, from the click that requires or forbids a site to the frame that shows the plan.
//!
//! `cargo bench -p fl-cli --bench click`. `FACLOC` names another build of the command.
#![allow(dead_code, reason = "the tests use more of their support than this does")]

#[cfg(unix)]
#[path = "../../fl-report/tests/report/chromium.rs"]
mod chromium;
#[path = "../tests/facloc/explorer.rs"]
mod explorer;
#[cfg(unix)]
#[path = "../tests/facloc/reader.rs"]
mod reader;

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

/// Notes when a click's first plan, and then its answer, has been drawn.
const WATCH: &str = "void (() => {
    const map = document.getElementById('map');
    const drawn = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    document.getElementById('selection').addEventListener('pointerup', ({ timeStamp }) => {
        const times = (window.times = {});
        const note = async (name) => { await drawn(); times[name] ??= performance.now() - timeStamp; };
        map.addEventListener('showplan', () => note('first'), { once: true });
        const watcher = new MutationObserver(() => {
            if (document.body.dataset.state === 'answered') { watcher.disconnect(); note('answer'); }
        });
        watcher.observe(document.body, { attributes: true });
    }, true);
})()";

fn main() -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    draw_tables(folder.path())?;
    let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../data/iberia");
    #[cfg(unix)]
    {
        time_clicks("Iberian sample", &sample, "--rate 0.12", 26);
        time_clicks("200 × 10,000", folder.path(), "--time-limit 3", 6);
    }
    Ok(())
}

/// Capacitated sites and clients, spread evenly over a square.
fn draw_tables(folder: &Path) -> std::io::Result<()> {
    let mut state = 1u64;
    let mut draw = move |below: u64| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) % below
    };
    let (mut sites, mut clients) =
        (String::from("x,y,fixed_cost,capacity\n"), String::from("x,y,demand\n"));
    for _ in 0..200 {
        let (cost, capacity) = (200_000 + draw(200_000), 3000 + draw(4000));
        let _ = writeln!(sites, "{},{},{cost},{capacity}", draw(1000), draw(1000));
    }
    for _ in 0..10_000 {
        let _ = writeln!(clients, "{},{},{}", draw(1000), draw(1000), 5 + draw(31));
    }
    fs::write(folder.join("sites.csv"), sites)?;
    fs::write(folder.join("clients.csv"), clients)
}

/// Forbids or requires each of the first `count` sites, and undoes that.
#[cfg(unix)]
fn time_clicks(name: &str, folder: &Path, flags: &str, count: usize) {
    let mut command =
        Command::new(env::var_os("FACLOC").unwrap_or(env!("CARGO_BIN_EXE_facloc").into()));
    command.current_dir(folder).args("explore --sites sites.csv --clients clients.csv".split(' '));
    command.args(flags.split(' '));
    let explorer = explorer::Explorer::start(command);
    let mut reader = reader::Reader::at(&explorer.address, 1300);
    reader.0.evaluate(WATCH);
    let (mut times, mut proved) = ([Vec::new(), Vec::new()], 0);
    for site in 0..count {
        let place = reader.place_of(site);
        reader.0.evaluate("window.times = {}");
        reader.click(place);
        let is_open = reader.text("#tooltip").contains("Open site");
        reader.click_on(if is_open { "#selection-forbid" } else { "#selection-require" });
        reader.0.evaluate(
            "await new Promise((done) => setInterval(() => times.answer && done(), 250))",
        );
        let found = reader.0.evaluate("[times.first, times.answer]");
        times.iter_mut().zip(0..).for_each(|(all, at)| all.push(found[at].as_f64().unwrap()));
        proved += usize::from(reader.text(".verdict").contains("proved"));
        reader.press("z", 2);
        reader.headline();
    }
    println!("{name}: {count} clicks, {proved} proved");
    for (what, mut all) in ["first plan", "answer"].into_iter().zip(times) {
        all.sort_by(f64::total_cmp);
        println!("  {what}: median {:.0} ms, worst {:.0} ms", all[count / 2], all[count - 1]);
    }
}
