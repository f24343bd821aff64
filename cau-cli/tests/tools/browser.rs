//! Headless Chromium, driven through its debugging pipe.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use cau::Record;
use serde_json::{Value, json};

use crate::common::{Desk, run, succeeded};

/// Chromium reads commands from descriptor 3, and answers on 4.
const LAUNCH: &str = r#"exec "${CHROMIUM:-chromium}" "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#;
const FLAGS: [&str; 8] = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
];

pub struct Browser {
    process: Child,
    replies: BufReader<ChildStdout>,
    session: Option<Value>,
    events: Vec<Value>,
    desk: Desk,
}

impl Browser {
    /// Opens the record's page, as it was exported.
    pub fn showing(record: &Record) -> Self {
        Self::reading(&Desk::new().export("html", record))
    }

    pub fn reading(page: &str) -> Self {
        let desk = Desk::new();
        std::fs::write(desk.path("page.html"), page).unwrap();
        // Chromium does not start as root with its sandbox.
        let is_root = succeeded(run(Command::new("id").arg("-u"), "")).trim() == "0";
        let mut process = Command::new("sh")
            .args(["-c", LAUNCH, "sh"])
            .args(FLAGS)
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!(
                "--user-data-dir={}",
                desk.path("profile").display()
            ))
            .arg("about:blank")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(process.stdout.take().unwrap());
        let mut browser = Self {
            process,
            replies,
            session: None,
            events: Vec::new(),
            desk,
        };
        let mut target = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        target["flatten"] = true.into();
        browser.session = Some(browser.call("Target.attachToTarget", target)["sessionId"].take());
        for domain in ["Page", "Runtime", "Log", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser.events.clear();
        let url = format!("file://{}", browser.desk.path("page.html").display());
        browser.call("Page.navigate", json!({"url": url}));
        while browser.count("Page.loadEventFired") == 0 {
            let event = browser.receive();
            browser.events.push(event);
        }
        browser
    }

    fn receive(&mut self) -> Value {
        let mut message: Vec<u8> = Vec::new();
        self.replies.read_until(0, &mut message).unwrap();
        assert_eq!(
            message.pop(),
            Some(0),
            "Chromium is missing or has ended; set CHROMIUM to its path"
        );
        serde_json::from_slice(&message).unwrap()
    }

    pub fn call(&mut self, method: &str, parameters: Value) -> Value {
        let mut message = json!({"id": 1, "method": method, "params": parameters});
        if let Some(session) = &self.session {
            message["sessionId"] = session.clone();
        }
        // If Chromium is gone, `receive` says so.
        let _ = self
            .process
            .stdin
            .as_mut()
            .unwrap()
            .write_all(format!("{message}\0").as_bytes());
        loop {
            let mut reply = self.receive();
            if reply["id"] == 1 {
                assert_eq!(reply["error"], Value::Null, "{method}");
                return reply["result"].take();
            }
            self.events.push(reply);
        }
    }

    pub fn evaluate(&mut self, expression: &str) -> Value {
        let mut reply = self.call(
            "Runtime.evaluate",
            json!({"expression": expression, "returnByValue": true}),
        );
        assert_eq!(reply["exceptionDetails"], Value::Null, "{expression}");
        reply["result"]["value"].take()
    }

    /// The text of each of these elements that is not hidden or folded away.
    pub fn visible(&mut self, selector: &str) -> Vec<String> {
        let texts = self.evaluate(&format!(
            "[...document.querySelectorAll({selector:?})].filter(e => e.checkVisibility()).map(e => e.textContent)"
        ));
        serde_json::from_value(texts).unwrap()
    }

    /// Presses a key on the first such element.
    pub fn press(&mut self, selector: &str, key: &str) {
        self.evaluate(&format!("document.querySelector({selector:?}).focus()"));
        let (code, text) = match key {
            "Enter" => (13, "\r"),
            "End" => (35, ""),
            "Home" => (36, ""),
            "ArrowRight" => (39, ""),
            _ => panic!("no code for the key {key}"),
        };
        for (kind, text) in [("keyDown", text), ("keyUp", "")] {
            let event =
                json!({"type": kind, "key": key, "windowsVirtualKeyCode": code, "text": text});
            self.call("Input.dispatchKeyEvent", event);
        }
    }

    pub fn search(&mut self, text: &str) {
        self.evaluate(
            "{ const field = document.querySelector('#search'); field.focus(); field.select(); }",
        );
        self.call("Input.insertText", json!({"text": text}));
    }

    fn count(&self, method: &str) -> usize {
        self.events
            .iter()
            .filter(|event| event["method"] == method)
            .count()
    }

    /// Asserts that the page threw nothing, broke no policy and loaded only itself.
    pub fn assert_quiet(&mut self) {
        self.evaluate("0");
        let methods = [
            "Runtime.exceptionThrown",
            "Log.entryAdded",
            "Network.requestWillBeSent",
        ];
        assert_eq!(
            methods.map(|method| self.count(method)),
            [0, 0, 1],
            "{:#?}",
            self.events
        );
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Waiting closes the pipe, and Chromium ends with that.
        let _ = self.process.wait();
    }
}
