//! What-ifs, against enumeration. The tasks and studies are tested through the command.

mod what_ifs;
mod what_ifs_under_rules;
