//! Serves the live page to this machine. `guard` decides who is heard, and `routes` what they get.

mod guard;
mod reply;
mod routes;
mod ticket;

use std::convert::Infallible;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use fl_study::Explorer;
use guard::Guard;
use http_body_util::{BodyExt, Limited};
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Request, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use reply::{Reply, refusal};
pub(crate) use ticket::open_in_browser;

/// For a request's head, and again for its body. A change takes a hundred bytes or so.
const MOST_BYTES: usize = 64 * 1024;
/// How long a request's head, and then its body, may take to arrive.
const PATIENCE: Duration = Duration::from_secs(30);

pub(crate) struct Server {
    listener: TcpListener,
    guard: Guard,
}

impl Server {
    /// Port 0 stands for any free one.
    pub(crate) fn listen(port: u16) -> Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
            .with_context(|| format!("cannot listen on port {port}"))?;
        listener.set_nonblocking(true)?;
        Ok(Self { guard: Guard::new(listener.local_addr()?.port())?, listener })
    }

    pub(crate) fn address(&self) -> String {
        self.guard.address()
    }

    /// Answers on a thread of its own, until the process ends.
    pub(crate) fn serve(self, explorer: Explorer) -> Result<()> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let listener =
            runtime.block_on(async { tokio::net::TcpListener::from_std(self.listener) })?;
        let site = Arc::new(Site { guard: self.guard, explorer });
        std::thread::Builder::new().spawn(move || runtime.block_on(accept(listener, site)))?;
        Ok(())
    }
}

struct Site {
    guard: Guard,
    explorer: Explorer,
}

async fn accept(listener: tokio::net::TcpListener, site: Arc<Site>) {
    loop {
        let Ok((stream, _)) = listener.accept().await else {
            // Such as no file descriptors, which idle connections give back as they time out.
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        // Only latency suffers if this fails.
        let _ = stream.set_nodelay(true);
        let site = Arc::clone(&site);
        let service = service_fn(move |request| {
            let reply = answer(Arc::clone(&site), request);
            async {
                Ok::<_, Infallible>(
                    reply.await.unwrap_or_else(|(status, why)| refusal(status, why)),
                )
            }
        });
        let mut http = http1::Builder::new();
        http.timer(TokioTimer::new()).header_read_timeout(PATIENCE).max_buf_size(MOST_BYTES);
        tokio::spawn(http.serve_connection(TokioIo::new(stream), service));
    }
}

async fn answer(
    site: Arc<Site>,
    request: Request<Incoming>,
) -> Result<Reply, (StatusCode, &'static str)> {
    let (head, body) = request.into_parts();
    let name = site.guard.admit(&head).map_err(|why| (StatusCode::FORBIDDEN, why))?.to_owned();
    let body = tokio::time::timeout(PATIENCE, Limited::new(body, MOST_BYTES).collect())
        .await
        .map_err(|_| (StatusCode::REQUEST_TIMEOUT, "the request took too long"))?
        .map_err(|_| (StatusCode::PAYLOAD_TOO_LARGE, "the request is too large"))?
        .to_bytes();
    // The explorer reads, renders and waits, none of which may hold up other requests.
    let route = move || routes::answer(&site.explorer, &name, &head, &body);
    let reply = tokio::task::spawn_blocking(route).await;
    reply.map_err(|_| (StatusCode::INTERNAL_SERVER_ERROR, "an internal error"))
}
