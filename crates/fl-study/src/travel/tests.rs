//! That a session does each piece of routing once, and that reuse changes no distance.

use std::path::Path;
use std::sync::{Arc, Mutex};

use crate::{Job, Observer, Options, Session, Task};

#[derive(Clone, Default)]
struct Steps(Arc<Mutex<Vec<String>>>);

impl Observer for Steps {
    fn routing(&self, stage: &str, _done: usize, _total: usize) {
        self.0.lock().unwrap().push(stage.into());
    }
}

impl Steps {
    /// Whether the file was read, and how many searches were made, since this was last asked.
    fn take(&self) -> (bool, usize) {
        let stages = std::mem::take(&mut *self.0.lock().unwrap());
        let searches = stages.iter().filter(|stage| *stage == "finding routes").count();
        (searches < stages.len(), searches)
    }
}

/// The sample town, which has 18 sites.
fn town(more: &[(&str, &str)]) -> Options {
    let files = [("sites", "clinics.csv"), ("clients", "homes.csv"), ("roads", "roads.osm.pbf")];
    let mut entries = files.iter().chain(more);
    let options = entries.try_fold(Options::default(), |all, &(name, value)| all.with(name, value));
    options.unwrap().in_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../data/town"))
}

fn listed(job: &Job) -> String {
    let mut text = Vec::new();
    job.matrix().unwrap().write_csv(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn a_sweep_routes_once() {
    let steps = Steps::default();
    let session = Session::default().with_observer(steps.clone());
    session.prepare_sweep(&town(&[("add", "0..2")])).unwrap().solve().unwrap();
    assert_eq!(steps.take(), (true, 18));
}

#[test]
fn a_wider_limit_is_searched_again_unless_it_was_foreseen() {
    let tasks = ["10min", "20", "0.25h"].map(|limit| town(&[("max-distance", limit)]));
    for (is_foreseen, searches) in [(false, 36), (true, 18)] {
        let steps = Steps::default();
        let session = Session::default().with_observer(steps.clone());
        tasks.iter().filter(|_| is_foreseen).for_each(|options| session.foresee(options));
        for options in &tasks {
            let [shared, alone] = [&session, &Session::default()]
                .map(|session| listed(&session.prepare(Task::Matrix, options).unwrap()));
            assert_eq!(shared, alone);
        }
        assert_eq!(steps.take(), (true, searches));
    }
}

#[test]
fn one_more_site_costs_one_search() {
    let (folder, steps) = (tempfile::tempdir().unwrap(), Steps::default());
    let session = Session::default().with_observer(steps.clone());
    let with_sites = |name: &str, rows: &str| {
        let path = folder.path().join(name);
        std::fs::write(&path, format!("lat,lon\n{rows}")).unwrap();
        town(&[]).with("sites", path).unwrap()
    };
    session.prepare(Task::Matrix, &with_sites("one.csv", "52.4,-1.0\n")).unwrap();
    assert_eq!(steps.take(), (true, 1));
    let two = with_sites("two.csv", "52.35,-1.1\n52.4,-1.0\n");
    let shared = listed(&session.prepare(Task::Matrix, &two).unwrap());
    assert_eq!(steps.take(), (false, 1));
    assert_eq!(shared, listed(&Session::default().prepare(Task::Matrix, &two).unwrap()));
    assert!(shared.lines().count() > 500);
}
