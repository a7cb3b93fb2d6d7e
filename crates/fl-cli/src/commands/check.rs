//! `facloc check`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use fl_core::{Assessment, Outcome, Plan, Problem, SiteStatus, Stop};
use serde_json::{Value, json};

use crate::exit::Exit;
use crate::flags::{ProblemFlags, SearchFlags};
use crate::json::{brief, open_ids};
use crate::method::Method;
use crate::runner::{Runner, read_plan};
use crate::show;

pub(super) const EXAMPLES: &str = "\
Examples:
  What today's warehouses cost, and how far from the best they are:
    facloc check --sites sites.csv --clients clients.csv --plan today.csv
  Whether an edited plan still keeps every rule:
    facloc check --sites sites.csv --clients clients.csv --plan plan/assignments.csv --no-compare";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// JSON, a table of assignments, or a list of sites that then serve as well as they can
    #[arg(long)]
    plan: PathBuf,
    /// Do not look for the best plan, which takes up to 5 s unless --time-limit is given
    #[arg(long)]
    no_compare: bool,
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    search: SearchFlags,
    /// Print the answer as JSON, in place of the summary
    #[arg(long, help_heading = "Output")]
    json: bool,
}

pub(super) fn run(args: &Args, started: Instant) -> Result<Exit> {
    let runner = Runner::new(&args.search)?;
    let input = args.problem.read()?;
    let problem = input.problem();
    let given = read_plan(&args.plan, &input)?;
    let (start, stop) = (runner.start(&input)?, runner.stop(started));

    let completion;
    let plan = if given.has_assignments() {
        given.plan()
    } else {
        let share = args.search.time_limit() / if args.no_compare { 1 } else { 2 };
        completion = complete(&runner, problem, given.plan(), stop.within(share))?;
        match completion.plan() {
            Some(plan) => plan,
            None => return report_no_assignment(args, problem, given.plan(), &completion),
        }
    };
    let assessment = fl_core::check(problem, plan);
    let compare = || {
        let start = start.or_else(|| Some(plan.clone()));
        runner.solve(problem, start, stop.within(args.search.time_for_extras()))
    };
    let best = (assessment.is_feasible() && !args.no_compare).then(compare).transpose()?;

    if args.json {
        show::json(&to_json(problem, plan, &assessment, best.as_ref()))?;
    } else {
        let comparison = best.map(|best| show::comparison(problem, plan, &assessment, &best));
        let verdict = show::verdict_on_plan(problem, plan, &assessment);
        show::answer(&(verdict + &comparison.unwrap_or_default()))?;
    }
    Ok(if assessment.is_feasible() { Exit::Success } else { Exit::Infeasible })
}

/// The best assignments for exactly the listed sites. Whether those sites keep the problem's
/// statuses and counts is left for the checker to say.
fn complete(runner: &Runner, problem: &Problem, listed: &Plan, stop: Stop) -> Result<Outcome> {
    let status =
        |site| if listed.is_open(site) { SiteStatus::Required } else { SiteStatus::Forbidden };
    let fixed = problem.to_builder().map_sites(|site, terms| terms.with_status(status(site)));
    let fixed = fixed.min_open(0).max_open(None).build()?;
    let outcome = Method::Auto.solve(&runner.job(&fixed, None, stop))?;
    if outcome.status() == fl_core::Status::Feasible {
        show::remark("warning: the search stopped early, so these sites may serve at less cost");
    }
    Ok(outcome)
}

fn report_no_assignment(
    args: &Args,
    problem: &Problem,
    listed: &Plan,
    outcome: &Outcome,
) -> Result<Exit> {
    let reason = outcome.infeasibility().map(|reason| format!("with these sites, {reason}"));
    if args.json {
        let violations = reason.iter().map(|reason| violation(reason, None, None));
        show::json(&json!({
            "format": 1,
            "status": outcome.status().name(),
            "objective": null,
            "costs": null,
            "open": open_ids(problem, listed),
            "violations": violations.collect::<Value>(),
            "best": null,
        }))?;
    } else {
        show::answer(&match reason {
            Some(reason) => format!("Infeasible: {}\n", show::printable(&reason)),
            None => "Unknown: the search stopped before it had assigned the clients\n".into(),
        })?;
    }
    Ok(Exit::of_outcome(outcome))
}

fn to_json(problem: &Problem, plan: &Plan, found: &Assessment, best: Option<&Outcome>) -> Value {
    let violations = found.violations().iter().map(|fault| {
        let site = fault.site().map(|site| problem.site_id(site));
        let client = fault.client().map(|client| problem.client_id(client));
        violation(&fault.to_string(), site.as_deref(), client.as_deref())
    });
    json!({
        "format": 1,
        "status": if found.is_feasible() { "feasible" } else { "infeasible" },
        "objective": found.objective(),
        "costs": {
            "fixed": found.fixed_cost(),
            "service": found.service_cost(),
            "penalty": found.penalty_cost(),
        },
        "open": open_ids(problem, plan),
        "violations": violations.collect::<Value>(),
        "best": best.map(|best| brief(problem, best)),
    })
}

fn violation(message: &str, site: Option<&str>, client: Option<&str>) -> Value {
    json!({ "message": message, "site": site, "client": client })
}
