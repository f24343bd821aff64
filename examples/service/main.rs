//! A web service that decides on loans, and answers only when the decision is on disk.
//!
//! ```sh
//! cargo run --example service --features service
//! curl localhost:3000/loans --json '{"customer":142,"age":34,"income":2400,"amount":9000,"months":24,"token":"t"}'
//! cau why loans.jsonl
//! ```

mod loan;
#[cfg(test)]
mod tests;

use std::error::Error;
use std::sync::{Arc, Mutex, PoisonError};

use axum::extract::State;
use axum::http::StatusCode;
use axum::routing::post;
use axum::{Json, Router};
use cau::{Log, Record, audit};
use serde::Serialize;
use tokio::net::TcpListener;

use loan::{Application, Bureau, Decision, decide};

struct Service {
    bureau: Bureau,
    log: Mutex<Log>,
}

#[derive(Serialize)]
struct Reply {
    decision: Decision,
    /// With this, `cau why --entry` finds the decision.
    record: String,
}

type Refusal = (StatusCode, String);

fn internal(error: impl Error) -> Refusal {
    (StatusCode::INTERNAL_SERVER_ERROR, error.to_string())
}

/// Waiting for the disk blocks, so it gets a thread of its own.
async fn keep(service: Arc<Service>, record: Record) -> Result<(), Refusal> {
    let write = move || {
        let mut log = service.log.lock().unwrap_or_else(PoisonError::into_inner);
        log.append(&record)?;
        log.sync().map(drop)
    };
    tokio::task::spawn_blocking(write)
        .await
        .map_err(internal)?
        .map_err(internal)
}

async fn apply(
    State(service): State<Arc<Service>>,
    Json(application): Json<Application>,
) -> Result<Json<Reply>, Refusal> {
    match audit!(decide(&application, &service.bureau).await) {
        Ok(unit) => {
            keep(service, unit.record()).await?;
            let record: String = unit.record().digest().to_string();
            Ok(Json(Reply {
                decision: unit.value().clone(),
                record,
            }))
        }
        // A panic in the rule is evidence too.
        Err(error) => {
            let record: Record = error.record().ok_or_else(|| internal(&error))?;
            keep(service, record).await?;
            Err((StatusCode::UNPROCESSABLE_ENTITY, error.to_string()))
        }
    }
}

async fn serve(listener: TcpListener, service: Arc<Service>) -> std::io::Result<()> {
    let routes: Router = Router::new()
        .route("/loans", post(apply))
        .with_state(service);
    axum::serve(listener, routes).await
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let log: Mutex<Log> = Mutex::new(Log::open("loans.jsonl")?);
    let listener: TcpListener = TcpListener::bind("127.0.0.1:3000").await?;
    println!(
        "Listening on {}, and logging to loans.jsonl",
        listener.local_addr()?
    );
    Ok(serve(
        listener,
        Arc::new(Service {
            bureau: Bureau::default(),
            log,
        }),
    )
    .await?)
}
