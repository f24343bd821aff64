//! Skipped and converted fields.

use std::net::Ipv4Addr;

use cau::{Audited, Data, Error, audit, audited, cau};

use crate::{reread, verified, written};

const SECRET: &str = "hunter2";

#[derive(Debug, Clone, PartialEq)]
struct Key(&'static str);

#[derive(Data, Debug, Clone, PartialEq)]
struct Request {
    amount: u32,
    #[cau(skip)]
    token: String,
    #[cau(skip)]
    key: Key,
}

fn request() -> Request {
    Request {
        amount: 7,
        token: SECRET.into(),
        key: Key(SECRET),
    }
}

fn accepts(token: &str) -> bool {
    token.starts_with(SECRET)
}

fn signs(request: &Request) -> bool {
    request.key == Key(SECRET)
}

/// Searches everything that can be had of an outcome, and gives it.
#[track_caller]
fn outputs<T: std::fmt::Debug>(outcome: Result<Audited<T>, Error>) -> String {
    let (record, shown) = match &outcome {
        Ok(unit) => (
            Some(unit.record()),
            format!("{}\n{}", verified(unit), unit.trail().unwrap()),
        ),
        Err(error) => (error.record(), format!("{error}\n{}", error.explain())),
    };
    let file = record.map(|own| format!("{own:?}{}{}", written(&own), reread(&own).explain()));
    let all = format!(
        "{shown}\n{outcome:?}\n{outcome:#?}\n{}",
        file.unwrap_or_default()
    );
    assert!(!all.contains(SECRET), "{all}");
    all
}

#[test]
fn a_function_may_hand_a_skipped_field_to_the_host() {
    fn rotate(token: &mut String) {
        token.push('!');
    }
    fn takes(token: String, key: &Key) -> bool {
        token.starts_with(key.0)
    }
    struct Session {
        request: Request,
    }
    #[audited]
    fn rule(mut request: Request, session: &Session) -> (bool, Request) {
        rotate(&mut request.token);
        let is_known =
            accepts(&request.token) && accepts(request.token.as_str()) && signs(&request);
        request.amount += 1;
        (
            is_known && takes(session.request.token.clone(), &request.key),
            request,
        )
    }
    let all = outputs(audit!(rule(request(), &Session { request: request() })));
    assert!(
        all.starts_with("Result: (true, Request { amount: 8, key: <not recorded>"),
        "{all}"
    );
}

#[test]
fn any_other_use_in_a_function_is_refused() {
    macro_rules! refused {
        ($request:ident: $($body:block)*) => {$({
            #[audited]
            fn rule($request: Request) -> impl Data + std::fmt::Debug $body
            let all = outputs(audit!(rule(request())));
            assert!(all.contains("can only be handed to a function that is not audited"), "{}: {all}", stringify!($body));
        })*};
    }
    macro_rules! shout {
        ($text:expr) => {
            format!("{:?}", $text)
        };
    }
    refused! { request:
        { request.token }
        { request.token.clone() }
        { request.token.len() }
        { request.token == "a" }
        { let copy = &request.token; copy.to_uppercase() }
        { let Request { token, .. } = request; token }
        { String::from(&request.token) }
        { let mut text = String::new(); text.push_str(&request.token); text }
        { format!("{}", request.token) }
        { format!("{request:?}") }
        { shout!(request.token) }
        { shout!(request) }
        { request.key.0 }
        { Some(request.token) }
        { Request { token: String::new(), ..request } }
    }
}

#[test]
fn a_panics_message_does_not_give_it_away() {
    #[audited]
    fn rule(request: &Request) -> u32 {
        assert!(request.amount > 9, "{request:?}");
        1
    }
    assert!(outputs(audit!(rule(&request()))).contains("its message is left out"));
}

#[test]
fn a_block_may_hand_it_to_the_host_and_nothing_else() {
    let request = request();
    assert!(
        outputs(cau! { !{ (request.amount, signs(&request)) } }).starts_with("Result: (7, true)")
    );
    assert!(
        outputs(
            cau! { !{ accepts(&request.token) && signs(&request) && history.contains(signs) } }
        )
        .starts_with("Result: true")
    );
    let refused = [
        outputs(cau! { !{ request.token } }),
        outputs(cau! { !{ request.token.len() } }),
        outputs(cau! { !{ format!("{}", request.token) } }),
        outputs(cau! { !{ match request { Request { token, .. } => token == "a" } } }),
        outputs(cau! { !{ request == request } }),
        outputs(cau! { !{ request } }),
    ];
    assert!(
        refused.iter().all(|all| all.contains("\nErr(")),
        "{refused:#?}"
    );
}

mod dotted {
    pub fn to_data(address: &std::net::Ipv4Addr) -> String {
        address.to_string()
    }

    pub fn from_data(text: String) -> Option<std::net::Ipv4Addr> {
        text.parse().ok()
    }
}

#[test]
fn a_foreign_type_is_recorded_through_its_conversion() {
    #[derive(Data, Debug, Clone, PartialEq)]
    struct Visit {
        #[cau(with = dotted)]
        from: Ipv4Addr,
        pages: u32,
    }
    #[audited]
    fn counted(mut visit: Visit) -> Visit {
        visit.pages += u32::from(visit.from.is_private());
        visit
    }
    let visit = Visit {
        from: Ipv4Addr::new(10, 0, 0, 1),
        pages: 2,
    };
    let unit = audit!(counted(visit.clone())).unwrap();
    assert!(verified(&unit).starts_with("Result: Visit { from: \"10.0.0.1\", pages: 3 }"));
    assert_eq!(
        reread(&unit.record()).open::<Visit>().unwrap().value(),
        unit.value()
    );
    let copy = cau! { !{ (visit.pages, visit) } }.unwrap();
    verified(&copy);
    assert_eq!(*copy.value(), (2, visit));
}
