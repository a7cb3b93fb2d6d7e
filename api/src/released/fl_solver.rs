// Written by api/record.py from 77d0e3b. Do not edit.
const _: () = { fn it(it: &fl_solver::Progress) { match it { fl_solver::Progress { objective: a0, bound: a1, nodes: a2, .. } => { let _: &std::option::Option<f64> = a0; let _: &std::option::Option<f64> = a1; let _: &u64 = a2; } } } };
const _: () = { fn it(it: fl_solver::Progress) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq { it } };
const _: () = { fn it(it: fl_solver::Settings) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::default::Default + std::fmt::Debug { it } };
const _: () = { fn it(a0: fl_solver::Settings, a1: fl_core::Stop) -> fl_solver::Settings { fl_solver::Settings::with_stop(a0, a1) } };
const _: () = { fn it(a0: fl_solver::Settings, a1: f64) -> fl_solver::Settings { fl_solver::Settings::with_gap(a0, a1) } };
const _: () = { fn it(a0: fl_solver::Settings, a1: u64) -> fl_solver::Settings { fl_solver::Settings::with_seed(a0, a1) } };
const _: () = { fn it(a0: fl_solver::Settings, a1: fl_core::Plan) -> fl_solver::Settings { fl_solver::Settings::with_start(a0, a1) } };
const _: () = { fn it(a0: fl_solver::Settings, a1: impl std::ops::Fn(&fl_solver::Progress) + std::marker::Send + std::marker::Sync + 'static) -> fl_solver::Settings { fl_solver::Settings::with_progress(a0, a1) } };
const _: () = { fn it(a0: &fl_core::Problem, a1: &fl_solver::Settings) -> std::result::Result<fl_core::Outcome, fl_core::Error> { fl_solver::solve(a0, a1) } };
