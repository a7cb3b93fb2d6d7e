//! Someone at the live page, with a mouse and a keyboard.

use serde_json::{Value, json};

use crate::chromium::Browser;

pub(crate) struct Reader(pub(crate) Browser);

impl Reader {
    pub(crate) fn at(address: &str, width: u32) -> Self {
        let mut reader = Self(Browser::start(width, 1000, 1.0));
        reader.0.visit(address);
        reader.headline();
        reader
    }

    /// Waits for `condition`, a script, to hold in a frame.
    pub(crate) fn until(&mut self, condition: &str) {
        let wait = format!("while (!({condition})) await new Promise(requestAnimationFrame);");
        self.0.evaluate(&format!("await (async () => {{ {wait} }})()"));
    }

    /// The page's headline, once every change has its answer.
    pub(crate) fn headline(&mut self) -> String {
        self.until("document.body.dataset.state === 'answered'");
        self.text("h1")
    }

    pub(crate) fn text(&mut self, selector: &str) -> String {
        let text = self.0.evaluate(&format!("document.querySelector('{selector}').innerText"));
        text.as_str().unwrap().into()
    }

    /// Where the site at `position` is in the window, while the map shows everything.
    pub(crate) fn place_of(&mut self, position: usize) -> (f64, f64) {
        let script = format!(
            "(() => {{
                const {{ sites, clients, is_geographic }} = JSON.parse(document.getElementById('map-data').textContent);
                const north = (y) => (is_geographic ? (Math.asinh(Math.tan((y * Math.PI) / 180)) * 180) / Math.PI : y);
                const [xs, ys] = [[...sites.x, ...clients.x], [...sites.y, ...clients.y].map(north)];
                const [[west, east], [south, top]] = [xs, ys].map((all) => [Math.min(...all), Math.max(...all)]);
                const box = canvas.getBoundingClientRect();
                const margins = 2 * Math.min(44, box.width / 12, box.height / 12);
                const scale = Math.min((box.width - margins) / (east - west), (box.height - margins) / (top - south));
                return [box.left + box.width / 2 + (xs[{position}] - (west + east) / 2) * scale,
                        box.top + box.height / 2 - (ys[{position}] - (south + top) / 2) * scale];
            }})()"
        );
        serde_json::from_value(self.0.evaluate(&script)).unwrap()
    }

    pub(crate) fn click(&mut self, (x, y): (f64, f64)) {
        for kind in ["mousePressed", "mouseReleased"] {
            let event = json!({"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1});
            self.0.call("Input.dispatchMouseEvent", event);
        }
    }

    /// Clicks the middle of what `selector` matches. The button is held for as long as a slow
    /// hand holds it, in which time the server may answer.
    pub(crate) fn click_on(&mut self, selector: &str) {
        let at = self.0.evaluate(&format!(
            "((it) => (it.scrollIntoView({{ block: 'nearest' }}), it.getBoundingClientRect().toJSON()))
             (document.querySelector('{selector}'))"
        ));
        let mean = |a: &str, b: &str| at[a].as_f64().unwrap().midpoint(at[b].as_f64().unwrap());
        let (x, y) = (mean("left", "right"), mean("top", "bottom"));
        for kind in ["mousePressed", "mouseReleased"] {
            let event = json!({"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1});
            self.0.call("Input.dispatchMouseEvent", event);
            self.0.evaluate("await new Promise((done) => setTimeout(done, 150))");
        }
    }

    /// `modifiers` is 2 for Ctrl and 8 for Shift.
    pub(crate) fn press(&mut self, key: &str, modifiers: u8) {
        let (code, text) = match key {
            "Tab" => (9, ""),
            "Enter" => (13, "\r"),
            "ArrowRight" => (39, ""),
            "Backspace" => (8, ""),
            _ => (0, ""),
        };
        for (kind, text) in [("keyDown", text), ("keyUp", "")] {
            let event = json!({"type": kind, "key": key, "windowsVirtualKeyCode": code, "text": text, "modifiers": modifiers});
            self.0.call("Input.dispatchKeyEvent", event);
        }
    }

    /// Presses Tab until the focus is on what `selector` matches.
    pub(crate) fn tab_to(&mut self, selector: &str) {
        let script = format!("document.activeElement.matches('{selector}')");
        let question = json!({"expression": script, "returnByValue": true});
        for _ in 0..100 {
            if self.0.call("Runtime.evaluate", question.clone())["result"]["value"]
                == Value::Bool(true)
            {
                return;
            }
            self.press("Tab", 0);
        }
        panic!("the keyboard cannot reach {selector}");
    }

    pub(crate) fn fill(&mut self, selector: &str, text: &str) {
        self.tab_to(selector);
        self.0.call("Input.insertText", json!({"text": text}));
    }
}
