//! Compiles the event hooks against the headers of the CBC that `cbc-src` builds.

use std::env;

const HOOKS: &str = "src/coin/hooks.cpp";

fn main() {
    println!("cargo::rerun-if-changed={HOOKS}");
    let includes = env::var_os("DEP_CBC_INCLUDE").expect("cbc-src names its header directories");
    let mut build = cc::Build::new();
    build.cpp(true).std("c++14").warnings(false).includes(env::split_paths(&includes));
    // The classes must be laid out as they were when CBC itself was compiled.
    for flag in ["NDEBUG", "HAVE_CMATH", "HAVE_CFLOAT", "HAVE_STDINT_H"] {
        build.define(flag, None);
    }
    for project in env::var("DEP_CBC_COINFLAGS").unwrap_or_default().split(';') {
        build.define(&format!("COIN_HAS_{project}"), None);
    }
    build.flag_if_supported("-w").flag_if_supported("-EHsc").file(HOOKS).compile("fl_mip_hooks");
}
