//! A web service that decides on loans, and answers only when the decision is on disk and signed.
//!
//! ```sh
//! cau keygen example.com/loans -o loans.key
//! cargo run --example service --features service
//! curl localhost:3000/loans --json '{"customer":142,"age":34,"income":2400,"amount":9000,"months":24,"token":"t"}'
//! cau why loans --label customer=142
//! cau verify loans --key KEY    # as keygen has printed it
//! ```

mod loan;
#[cfg(test)]
mod tests;

use std::error::Error;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::http::StatusCode;
use axum::routing::post;
use axum::{Json, Router};
use cau::{Archive, Record, audit};
use serde::Serialize;
use tokio::net::TcpListener;

use loan::{Application, Bureau, Decision, decide};

struct Service {
    bureau: Bureau,
    archive: Archive,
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

/// Waiting for the disk blocks, so it gets a thread of its own. Requests that wait together share one flush.
async fn keep(archive: Archive, record: Record, customer: u32) -> Result<(), Refusal> {
    let write = move || {
        archive.append(&record, &[("customer", &customer.to_string())])?;
        archive.sync()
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
    let archive: Archive = service.archive.clone();
    match audit!(decide(&application, &service.bureau).await) {
        Ok(unit) => {
            keep(archive, unit.record(), application.customer).await?;
            let record: String = unit.record().digest().to_string();
            Ok(Json(Reply {
                decision: unit.value().clone(),
                record,
            }))
        }
        // A panic in the rule is evidence too.
        Err(error) => {
            let record: Record = error.record().ok_or_else(|| internal(&error))?;
            keep(archive, record, application.customer).await?;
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
    let archive: Archive = Archive::builder("loans")
        .segment_age(Duration::from_secs(24 * 3_600))
        .key_file("loans.key")
        .open()?;
    let listener: TcpListener = TcpListener::bind("127.0.0.1:3000").await?;
    println!(
        "Listening on {}, and keeping the decisions in loans/",
        listener.local_addr()?
    );
    Ok(serve(
        listener,
        Arc::new(Service {
            bureau: Bureau::default(),
            archive,
        }),
    )
    .await?)
}
