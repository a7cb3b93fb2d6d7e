//! Replies, and the headers that each of them has.

use http_body_util::Full;
use hyper::body::Bytes;
use hyper::header::{self, HeaderName, HeaderValue};
use hyper::{Response, StatusCode};

pub(super) type Reply = Response<Full<Bytes>>;

const HEADERS: [(HeaderName, &str); 4] = [
    (header::CACHE_CONTROL, "no-store"),
    (header::CONTENT_SECURITY_POLICY, "frame-ancestors 'none'"),
    // Tile servers ask for a referrer, but must not get the path, which holds the token.
    (header::REFERRER_POLICY, "origin"),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
];

pub(super) fn reply(media_type: &'static str, body: impl Into<Bytes>) -> Reply {
    let mut reply = Response::new(Full::new(body.into()));
    for (name, value) in HEADERS.into_iter().chain([(header::CONTENT_TYPE, media_type)]) {
        reply.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    reply
}

pub(super) fn refusal(status: StatusCode, why: impl Into<String>) -> Reply {
    let mut reply = reply("text/plain; charset=utf-8", why.into());
    *reply.status_mut() = status;
    reply
}
