//! All that can be asked for. No name leads to the disk.

use std::time::Duration;

use fl_study::{Change, Explorer};
use hyper::StatusCode;
use hyper::header::{HeaderValue, LOCATION};
use hyper::http::request::Parts;
use serde_json::json;

use super::reply::{Reply, refusal, reply};

const JSON: &str = "application/json";
const WORKBOOK: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
/// A page that waits for news is answered after this long, and asks again.
const LONGEST_WAIT: Duration = Duration::from_secs(20);

/// `name` is what the path has after the token.
pub(super) fn answer(explorer: &Explorer, name: &str, head: &Parts, body: &[u8]) -> Reply {
    match (head.method.as_str(), name) {
        ("GET", "") => with_final_slash(head),
        ("GET", "/") => reply("text/html; charset=utf-8", explorer.page()),
        ("GET", "/view") => {
            let after =
                head.uri.query().and_then(|query| query.strip_prefix("after=")?.parse().ok());
            reply(JSON, explorer.view(after.unwrap_or(0), LONGEST_WAIT))
        }
        ("POST", "/change") => change(explorer, body),
        ("GET", "/study.toml") => reply("application/toml", explorer.study().to_toml()),
        ("GET", "/study.xlsx") => match workbook(explorer) {
            Ok(bytes) => reply(WORKBOOK, bytes),
            Err(error) => refusal(StatusCode::INTERNAL_SERVER_ERROR, error.to_string()),
        },
        _ => refusal(StatusCode::NOT_FOUND, "there is no such page"),
    }
}

/// The page's relative addresses need it.
fn with_final_slash(head: &Parts) -> Reply {
    let mut reply = refusal(StatusCode::TEMPORARY_REDIRECT, "");
    let location = HeaderValue::try_from(format!("/{}/", head.uri.path().trim_matches('/')));
    reply.headers_mut().extend(location.ok().map(|location| (LOCATION, location)));
    reply
}

/// A well-formed change that cannot be made is answered with why, for the page to show.
fn change(explorer: &Explorer, body: &[u8]) -> Reply {
    let made = match serde_json::from_slice::<Change>(body).map(|change| explorer.change(&change)) {
        Ok(Ok(turn)) => json!({ "turn": turn }),
        Ok(Err(error)) => json!({ "refusal": error.to_string() }),
        Err(error) => return refusal(StatusCode::BAD_REQUEST, error.to_string()),
    };
    reply(JSON, made.to_string())
}

fn workbook(explorer: &Explorer) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    explorer.comparison()?.write_workbook(&mut bytes)?;
    Ok(bytes)
}
