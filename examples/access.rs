//! History-based access control: a delete is refused once an untrusted source has contributed
//! to the name of the file, however many units lie in between.

use cau::{Audited, Data, Error, cau};

#[derive(Data, Debug)]
enum Verdict {
    Deleted(String),
    Refused,
}

fn read_settings() -> String {
    "/var/cache".into()
}

fn read_request() -> String {
    "../etc".into()
}

fn remove_file(path: &str) {
    println!("  (removing {path})");
}

fn session_file(directory: &Audited<String>) -> Result<Audited<String>, Error> {
    cau! { !{ let! directory = directory; format!("{directory}/session.tmp") } }
}

fn delete(file: &Audited<String>) -> Result<Audited<Verdict>, Error> {
    cau! { !{
        let! path = file;
        if history.contains(read_request) {
            note("an untrusted source contributed", Verdict::Refused)
        } else {
            remove_file(&path);
            Verdict::Deleted(path)
        }
    } }
}

fn main() -> Result<(), Error> {
    let trusted = delete(&session_file(&cau! { !{ read_settings() } }?)?)?;
    println!("from the settings: {:?}", trusted.value());

    let untrusted = delete(&session_file(&cau! { !{ read_request() } }?)?)?;
    println!(
        "from a request: {:?}\n\n{}",
        untrusted.value(),
        untrusted.explain()
    );
    Ok(())
}
