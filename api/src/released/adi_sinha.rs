// Written by api/record.py from 77d0e3b. Do not edit.
use adi_sinha::fl_core as _;
const _: () = { fn it() -> adi_sinha::FixedCosts { adi_sinha::FixedCosts::Proportional {  } } };
const _: () = { fn it() -> adi_sinha::FixedCosts { adi_sinha::FixedCosts::SquareRoot {  } } };
const _: () = { fn it() -> adi_sinha::FixedCosts { adi_sinha::FixedCosts::Constant {  } } };
const _: () = { fn it(it: &adi_sinha::FixedCosts) { match it { adi_sinha::FixedCosts::Proportional { .. } => { } adi_sinha::FixedCosts::SquareRoot { .. } => { } adi_sinha::FixedCosts::Constant { .. } => { } _ => {} } } };
const _: () = { fn it(it: adi_sinha::FixedCosts) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq { it } };
const _: () = { fn it(a0: adi_sinha::FixedCosts, a1: usize, a2: usize, a3: f64, a4: u64) -> std::result::Result<fl_core::Problem, fl_core::Error> { adi_sinha::generate(a0, a1, a2, a3, a4) } };
const _: () = { fn it() -> adi_sinha::Method { adi_sinha::Method::One {  } } };
const _: () = { fn it() -> adi_sinha::Method { adi_sinha::Method::Two {  } } };
const _: () = { fn it(it: &adi_sinha::Method) { match it { adi_sinha::Method::One { .. } => { } adi_sinha::Method::Two { .. } => { } _ => {} } } };
const _: () = { fn it(it: adi_sinha::Method) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::marker::Copy + std::default::Default + std::cmp::PartialEq + std::cmp::Eq { it } };
const _: () = { fn it(it: adi_sinha::Settings) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::clone::Clone + std::default::Default { it } };
const _: () = { fn it(a0: adi_sinha::Settings, a1: adi_sinha::Method) -> adi_sinha::Settings { adi_sinha::Settings::with_method(a0, a1) } };
const _: () = { fn it(a0: adi_sinha::Settings, a1: fl_core::Stop) -> adi_sinha::Settings { adi_sinha::Settings::with_stop(a0, a1) } };
const _: () = { fn it(a0: &fl_core::Problem, a1: &adi_sinha::Settings) -> std::result::Result<fl_core::Outcome, fl_core::Error> { adi_sinha::solve(a0, a1) } };
