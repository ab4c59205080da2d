//! 3MF: an indexed mesh for each part, with their unit, in a zip package.

use super::tessellation::Tessellation;
use super::{Sink, WriteError, files, text};
use crate::data::Units;
use crate::model::{Model, Part};
use std::io::{self, Cursor, Write};
use std::num::Wrapping;
use zip::write::SimpleFileOptions;

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>"#;

const RELATIONSHIPS: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>"#;

pub(super) fn write(
    model: &Model,
    parts: &[Part],
    tessellation: &Tessellation,
    out: &mut Sink,
) -> Result<(), WriteError> {
    // A zip needs to seek, so it is packed in memory.
    let mut package = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default()
        .last_modified_time(zip::DateTime::default())
        .compression_level(Some(2));
    for (name, content) in [("[Content_Types].xml", CONTENT_TYPES), ("_rels/.rels", RELATIONSHIPS)]
    {
        package.start_file(name, options).map_err(io::Error::from)?;
        writeln!(package, "{DECLARATION}\n{content}")?;
    }
    // Some readers lack Zip64, so it is used only where 4 GB might be passed.
    let is_huge = tessellation.mesh.triangles.len() > 30_000_000;
    package.start_file("3D/3dmodel.model", options.large_file(is_huge)).map_err(io::Error::from)?;
    write_model(model, parts, tessellation, files::sink(&mut package))?;
    Ok(out.write_all(package.finish().map_err(io::Error::from)?.get_ref())?)
}

/// lib3mf reads XML's named entities, but no characters by number.
fn escaped(name: &str) -> String {
    let entities = [(34, "quot"), (39, "apos"), (60, "lt"), (62, "gt"), (38, "amp")];
    entities.iter().fold(text::xml(name), |text, (code, entity)| {
        text.replace(&format!("&#{code};"), &format!("&{entity};"))
    })
}

/// Whether each side of a triangle is run as often one way as the other. A sum of hashes tells,
/// which needs no memory.
fn is_closed(triangles: impl Iterator<Item = [usize; 3]>) -> bool {
    let hash = |from: usize, to: usize| {
        let mixed = ((from as u64) << 32 | to as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        Wrapping((mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9))
    };
    let sides = triangles.flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]);
    sides.map(|(from, to)| hash(from, to) - hash(to, from)).sum::<Wrapping<u64>>().0 == 0
}

fn write_model(
    model: &Model,
    parts: &[Part],
    tessellation: &Tessellation,
    mut out: impl Write,
) -> io::Result<()> {
    let unit = match model.units {
        Units::Mm => "millimeter",
        Units::Cm => "centimeter",
        Units::M => "meter",
        Units::In => "inch",
        Units::Ft => "foot",
    };
    let name = escaped(&model.name);
    writeln!(out, "{DECLARATION}")?;
    writeln!(
        out,
        r#"<model unit="{unit}" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">"#
    )?;
    writeln!(out, r#"<metadata name="Title">{name}</metadata>"#)?;
    writeln!(out, "<resources>")?;
    let (mesh, mut triangles, mut items) =
        (&tessellation.mesh, tessellation.mesh.triangles(), String::new());
    let mut digits = [zmij::Buffer::new(), zmij::Buffer::new(), zmij::Buffer::new()];
    for ((part, [positions, own]), id) in parts.iter().zip(tessellation.ranges()).zip(1..) {
        // Only a closed mesh may be a model.
        let kind = if is_closed(triangles.clone().take(own.len())) { "model" } else { "surface" };
        writeln!(
            out,
            r#"<object id="{id}" type="{kind}" name="{}"><mesh><vertices>"#,
            escaped(&part.name)
        )?;
        for at in &mesh.positions[positions.clone()] {
            let [x, y, z] = &mut digits;
            let (x, y, z) = (x.format_finite(at.x), y.format_finite(at.y), z.format_finite(at.z));
            writeln!(out, r#"<vertex x="{x}" y="{y}" z="{z}"/>"#)?;
        }
        writeln!(out, "</vertices><triangles>")?;
        for corners in triangles.by_ref().take(own.len()) {
            let [a, b, c] = corners.map(|at| at - positions.start);
            writeln!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#)?;
        }
        writeln!(out, "</triangles></mesh></object>")?;
        items += &format!(r#"<item objectid="{id}"/>"#);
    }
    writeln!(out, "</resources><build>{items}</build></model>")?;
    out.flush()
}
