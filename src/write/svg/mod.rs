//! A drawing of curves, with their points.
//!
//! The page is at true scale, with y up: one SVG user unit is one unit of the model. Only y(x) data
//! is stretched, to axes that fit it. A curve is exact if SVG can hold it, and otherwise within the
//! mesh tolerance. Lines and letters are sized by the drawing, so a model of any size looks the
//! same when it fills a window.

mod axes;
mod comb;
mod layers;
mod path;
mod view;

use super::text::xml;
use super::{Options, Panel, Sink, WriteError};
use crate::data::{Units, brief};
use crate::nurbs::Curve;
use comb::Comb;
use std::io::Write;
use view::View;

/// The room around a drawing, in pixels: the measure in which all but the curves is drawn.
const SIDE: f64 = 32.0;
const SIDE_WITH_AXIS: f64 = 84.0;
const ABOVE: f64 = 76.0;
const BELOW: f64 = 48.0;
const FOOT: f64 = 40.0;
const LEAST_WIDTH: f64 = 520.0;

/// A browser fits the page to its window, and prints it at its true size.
const STYLE: &str = "@media screen{svg:root{width:100%;height:100%}}";

pub(super) fn write(panels: &[Panel], options: &Options, out: &mut Sink) -> Result<(), WriteError> {
    let Some(first) = panels.first() else {
        return Err(WriteError::Unsuitable("there is nothing to draw"));
    };
    let view = View::new(panels, options);
    let left = if view.axes.is_some() { SIDE_WITH_AXIS } else { SIDE };
    let cell = [left + view.size[0].max(LEAST_WIDTH) + SIDE, ABOVE + view.size[1] + BELOW];
    let columns = if panels.len() == 4 { 2 } else { panels.len().min(3) };
    let page = [cell[0] * columns as f64, cell[1] * panels.len().div_ceil(columns) as f64 + FOOT];

    let (per_unit, suffix) = match first.model.units {
        _ if view.axes.is_some() => (1.0, "px"),
        units @ (Units::Cm | Units::In) => (1.0, units.symbol()),
        units => (units.millimetres(), "mm"),
    };
    let [width, height] = page.map(|pixels| path::number(pixels * view.pixel));
    let [real_width, real_height] = page.map(|pixels| path::number(pixels * view.pixel * per_unit));
    writeln!(
        out,
        r#"<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{real_width}{suffix}" height="{real_height}{suffix}" viewBox="0 0 {width} {height}" fill="none" stroke-linecap="round" stroke-linejoin="round" font-family="sans-serif" style="background:#fff">
<title>{}</title>
<style>{STYLE}</style>"#,
        xml(&Vec::from_iter(panels.iter().map(|panel| panel.title.as_str())).join(", "))
    )?;

    let corner = |index: usize| {
        [cell[0] * (index % columns) as f64 + left, cell[1] * (index / columns) as f64 + ABOVE]
    };
    let on_page = |(index, panel): (usize, &Panel)| {
        let place = |curve: &Curve| curve.clone().moved(|point| view.place(point, corner(index)));
        Vec::from_iter(panel.model.curves.iter().map(place))
    };
    let drawn: Vec<Vec<Curve>> = panels.iter().enumerate().map(on_page).collect();
    let combs = if options.comb { Comb::of_each(&drawn) } else { Vec::new() };
    let in_pixels = format!(r#"<g transform="scale({})">"#, path::number(view.pixel));
    let mut remarks = vec![view.statement.to_string()];
    for (index, (panel, curves)) in panels.iter().zip(&drawn).enumerate() {
        let [x, y] = corner(index);
        writeln!(out, "<g class=\"panel\">\n{in_pixels}")?;
        let room = cell[0] - left - SIDE;
        label(
            &panel.title,
            [x, y - 44.0],
            20.0,
            room,
            r##"font-weight="bold" fill="#1c2430""##,
            out,
        )?;
        label(&panel.caption, [x, y - 22.0], 14.0, room, QUIET, out)?;
        if let Some(axes) = &view.axes {
            axes::draw(axes, [x, y], view.size, out)?;
        }
        layers::regions(&options.marks, &view, [x, y], out)?;
        combs.get(index).map_or(Ok(()), |comb| comb.draw(out))?;
        if options.control_net {
            remarks.extend(layers::control_polygons(curves, out)?);
        }
        writeln!(out, "</g>")?;
        curves.iter().try_for_each(|curve| layers::curve(curve, &view, &options.mesh, out))?;
        writeln!(out, "{in_pixels}")?;
        remarks.extend(layers::points(&options.marks, &view, [x, y], out)?);
        writeln!(out, "</g>\n</g>")?;
    }
    if combs.iter().any(Comb::is_clipped) {
        remarks.push("The longest teeth of the comb are cut short.".into());
    }

    writeln!(out, "{in_pixels}")?;
    if view.axes.is_none() {
        scale_bar(view.pixel, first.model.units, [left, page[1] - FOOT - 8.0], out)?;
    }
    let is_new = |&index: &usize| !remarks[..index].contains(&remarks[index]);
    let foot = Vec::from_iter((0..remarks.len()).filter(is_new).map(|index| &remarks[index][..]));
    label(&foot.join(" "), [left, page[1] - 20.0], 13.0, page[0] - left - SIDE, QUIET, out)?;
    Ok(writeln!(out, "</g>\n</svg>")?)
}

const QUIET: &str = r##"fill="#5b6675""##;

/// A line of text, in smaller letters if it needs more than `room`.
fn label(
    text: &str,
    [x, y]: [f64; 2],
    size: f64,
    room: f64,
    look: &str,
    out: &mut Sink,
) -> std::io::Result<()> {
    if text.is_empty() {
        return Ok(());
    }
    let size = size.min(room / (0.56 * text.chars().count() as f64));
    writeln!(
        out,
        r#"<text x="{x:.1}" y="{y:.1}" font-size="{size:.2}" {look}>{}</text>"#,
        xml(text)
    )
}

/// A bar of a round length, by which a print can be checked.
fn scale_bar(pixel: f64, units: Units, [x, y]: [f64; 2], out: &mut Sink) -> std::io::Result<()> {
    let length = axes::round_step(70.0 * pixel);
    let pixels = length / pixel;
    let top = y - 6.0;
    writeln!(out, r##"<path class="bar" stroke="#5b6675" d="M{x} {top:.1}v6h{pixels:.3}v-6"/>"##)?;
    let text = format!("{} {}", brief(length), units.symbol());
    label(&text, [x + pixels + 8.0, y + 1.0], 13.0, LEAST_WIDTH, QUIET, out)
}
