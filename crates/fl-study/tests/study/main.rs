//! What-ifs and answers, against enumeration. The tasks and studies are tested through the command.

mod networks;
mod what_ifs;
mod what_ifs_under_rules;
