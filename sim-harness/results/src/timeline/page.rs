//! A timeline in a browser.

use super::Timeline;

impl Timeline {
    /// Draws each element of class `timeline` from its `data-timeline`, which is a timeline in JSON.
    #[doc(hidden)]
    pub const SCRIPT: &str = include_str!("viewer.js");
    /// The style that goes with the script.
    #[doc(hidden)]
    pub const STYLE: &str = include_str!("viewer.css");

    /// A page that shows nothing but this.
    pub fn page(&self, title: &str) -> String {
        let title = escaped(title);
        let timeline = escaped(&serde_json::to_string(self).expect("a timeline is plain data"));
        let (style, script) = (Self::STYLE, Self::SCRIPT);
        format!(
            r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{title} · spwsim</title>
<style>body {{ font: 14px/1.45 system-ui, sans-serif; margin: 1.5em 2em; }}
{style}</style>
</head>
<body>
<h1>{title}</h1>
<div class="timeline" data-timeline="{timeline}"></div>
<script>{script}</script>
</body>
</html>
"#
        )
    }
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
