use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::sync::atomic::Ordering;

use super::*;

const TOKEN: &str = "hunter2";
const CUSTOMERS: u32 = 200;

/// Every tenth is a minor, and one asks for a loan of no months.
fn request(address: SocketAddr, customer: u32) -> String {
    let age = if customer.is_multiple_of(10) { 17 } else { 40 };
    let months = if customer == 7 { 0 } else { 10 };
    let body = format!(
        r#"{{"customer":{customer},"age":{age},"income":9000,"amount":{customer}00,"months":{months},"token":"{TOKEN}"}}"#
    );
    let head = "POST /loans HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Type: application/json";
    let (mut stream, mut reply) = (TcpStream::connect(address).unwrap(), String::new());
    write!(
        stream,
        "{head}\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    )
    .unwrap();
    stream.read_to_string(&mut reply).unwrap();
    reply
}

#[test]
fn concurrent_requests_leave_a_signed_archive_in_which_every_entry_verifies() {
    let folder = tempfile::tempdir().unwrap();
    let [path, key_file] = ["loans", "loans.key"].map(|own| folder.path().join(own));
    let key = Archive::create_key("example.com/loans", &key_file).unwrap();
    let archive = Archive::builder(&path)
        .segment_bytes(40_000)
        .key_file(key_file)
        .open()
        .unwrap();
    let service = Arc::new(Service {
        bureau: Bureau::default(),
        archive,
    });
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(4)
        .enable_all()
        .build()
        .unwrap();
    let listener = runtime.block_on(TcpListener::bind("127.0.0.1:0")).unwrap();
    let address = listener.local_addr().unwrap();
    runtime.spawn(serve(listener, service.clone()));

    let clients = Vec::from_iter(
        (1..=CUSTOMERS).map(|customer| std::thread::spawn(move || request(address, customer))),
    );
    let replies = Vec::from_iter(clients.into_iter().map(|client| client.join().unwrap()));

    let entries = Vec::from_iter(Archive::read(&path).key(&key).map(Result::unwrap));
    assert_eq!(entries.len(), CUSTOMERS as usize);
    entries
        .iter()
        .for_each(|entry| entry.record().unwrap().verify().unwrap());
    for (customer, reply) in (1..=CUSTOMERS).zip(&replies) {
        let expected = match customer {
            7 => {
                assert!(reply.starts_with("HTTP/1.1 422"), "{reply}");
                continue;
            }
            _ if customer.is_multiple_of(10) => Decision::Declined("too young".into()),
            ..100 => Decision::Declined("low score".into()),
            _ => Decision::Approved {
                monthly: (customer * 106).div_ceil(10),
            },
        };
        let entry = entries
            .iter()
            .find(|own| own.label("customer") == Some(&customer.to_string()));
        let record = entry.unwrap().record().unwrap();
        assert!(reply.contains(&record.digest().to_string()));
        assert_eq!(*record.open::<Decision>().unwrap().value(), expected);
        let score = format!("→ Some({})", 500 + customer);
        let story = record.explain().to_string();
        assert_eq!(
            story.contains(&score),
            !customer.is_multiple_of(10),
            "{story}"
        );
    }
    assert_eq!(
        service.bureau.lookups.load(Ordering::Relaxed),
        CUSTOMERS / 10 * 9 - 1
    );
    for file in std::fs::read_dir(&path).unwrap() {
        assert!(
            !std::fs::read_to_string(file.unwrap().path())
                .unwrap()
                .contains(TOKEN)
        );
    }
}
