//! Who may use the page. Other users of the machine lack the token, and other sites open in the
//! same browser give themselves away by their `Origin`, or by their `Host` if they rebind a name.

use anyhow::{Result, anyhow};
use hyper::header::{HOST, HeaderValue, ORIGIN};
use hyper::http::request::Parts;

const NAMES: [&str; 2] = ["127.0.0.1", "localhost"];

pub(super) struct Guard {
    port: u16,
    token: String,
}

impl Guard {
    pub(super) fn new(port: u16) -> Result<Self> {
        let mut secret = [0; 16];
        getrandom::fill(&mut secret).map_err(|cause| anyhow!("cannot draw a token: {cause}"))?;
        Ok(Self { port, token: format!("{:032x}", u128::from_le_bytes(secret)) })
    }

    pub(super) fn address(&self) -> String {
        format!("http://{}:{}/{}/", NAMES[0], self.port, self.token)
    }

    /// What the path has after the token, or why the request is refused.
    pub(super) fn admit<'a>(&self, head: &'a Parts) -> Result<&'a str, &'static str> {
        let is_own = |value: &HeaderValue, scheme: &str| {
            let rest = value.to_str().ok().and_then(|value| value.strip_prefix(scheme));
            rest.is_some_and(|authority| self.is_own(authority))
        };
        let mut hosts = head.headers.get_all(HOST).iter();
        if !hosts.next().is_some_and(|host| is_own(host, "")) || hosts.next().is_some() {
            return Err("this page is served only as 127.0.0.1 or localhost");
        }
        if !head.headers.get_all(ORIGIN).iter().all(|origin| is_own(origin, "http://")) {
            return Err("no other page may use this one");
        }
        let path = head.uri.path().trim_start_matches('/');
        let (token, rest) = path.split_at(path.find('/').unwrap_or(path.len()));
        self.is_token(token).then_some(rest).ok_or("open the whole address that facloc printed")
    }

    fn is_own(&self, authority: &str) -> bool {
        let (name, port) = authority.split_once(':').unwrap_or((authority, "80"));
        NAMES.iter().any(|own| own.eq_ignore_ascii_case(name)) && port.parse() == Ok(self.port)
    }

    /// Takes the same time wherever the first difference is.
    fn is_token(&self, given: &str) -> bool {
        let differences = self.token.bytes().zip(given.bytes()).map(|(own, given)| own ^ given);
        given.len() == self.token.len() && differences.fold(0, |all, bits| all | bits) == 0
    }
}
