//! The workspace's chores: verify, reproduce, bench and fetch-data.

fn main() {}
