//! A page that shows models in 3D.
//!
//! It is one file that refers to nothing outside itself, and its own policy forbids it to. Titles
//! and captions are escaped into the markup; the script and its data hold no text of the user's.

mod scene;

use super::text::xml;
use super::{Options, Panel, Sink, WriteError};
use scene::{Frame, Scene};
use std::io::Write;

const STYLE: &str = include_str!("viewer.css");
const CONTROLS: &str = include_str!("controls.html");

/// The parts of one script, each of which uses only those before it.
const SCRIPTS: [&str; 4] = [
    include_str!("shaders.js"),
    include_str!("camera.js"),
    include_str!("painter.js"),
    include_str!("viewer.js"),
];

pub(super) fn write(panels: &[Panel], options: &Options, out: &mut Sink) -> Result<(), WriteError> {
    if panels.is_empty() {
        return Err(WriteError::Unsuitable("there is nothing to draw"));
    }
    let (frames, shared) = Frame::of_each(panels, &options.marks);
    let scene =
        |(panel, frame): (&Panel, &Frame)| Scene::new(panel.model, frame, options, panels.len());
    let scenes: Vec<Scene> = panels.iter().zip(&frames).map(scene).collect::<Result<_, _>>()?;

    let titles = Vec::from_iter(panels.iter().map(|panel| panel.title.as_str()));
    write!(
        out,
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
<title>{}</title>
<style>
{STYLE}</style>
</head>
<body>
{CONTROLS}<main tabindex="0" aria-label="3D view: arrow keys orbit, plus and minus zoom">
<canvas></canvas>
"#,
        xml(&titles.join(", "))
    )?;
    for (panel, scene) in panels.iter().zip(&scenes) {
        writeln!(
            out,
            r#"<section>
<h2>{}</h2>
<p class="caption">{}</p>
<div class="view"><div class="legend" hidden><span></span><div></div><span></span><span></span></div></div>
<p class="remarks">{}</p>
</section>"#,
            xml(&panel.title),
            xml(&panel.caption),
            xml(&scene.remarks.join(" "))
        )?;
    }
    write!(out, "</main>\n<script type=\"application/json\" id=\"data\">")?;
    let page = Page { net: options.control_net, shared, scenes };
    serde_json::to_writer(&mut *out, &page).map_err(std::io::Error::from)?;
    let script = SCRIPTS.join("\n");
    Ok(write!(out, "</script>\n<script>\n\"use strict\";\n{script}</script>\n</body>\n</html>\n")?)
}

/// The `Page` of the script.
#[derive(serde::Serialize)]
struct Page {
    net: bool,
    shared: bool,
    scenes: Vec<Scene>,
}
