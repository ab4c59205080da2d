//! STEP AP214: one product, whose shape is solids, shells of faces, or curves.
//!
//! Numbers have full precision. Curves and surfaces are split at their corners.

mod entities;

use super::text::real;
use super::{Sink, WriteError, cad};
use crate::brep;
use crate::data::Units;
use crate::model::{Model, ModelError, Part, Shape};
use crate::nurbs::Curve;
use entities::{Entities, Id, list};
use std::io::{self, Write};

pub(super) fn write(model: &Model, parts: &[Part], out: &mut Sink) -> Result<(), WriteError> {
    let name = string(&model.name);
    writeln!(out, "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(({name}),'2;1');")?;
    // A fixed date keeps the bytes the same from run to run.
    writeln!(out, "FILE_NAME({name},'2000-01-01T00:00:00',(''),(''),'loftsman','loftsman','');")?;
    writeln!(
        out,
        "FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;"
    )?;

    let mut file = Entities::new(out);
    let context = context(&mut file, model, cad::uncertainty(model, parts))?;
    let (mut solids, mut shells, mut curves) = (Vec::new(), Vec::new(), Vec::new());
    for Part { name, shape } in parts {
        let name = string(name);
        match shape {
            Shape::Surface(surface) => {
                let shell = brep::sheet(surface).map_err(ModelError::from)?;
                shells.push(file.surface_model(&shell, &name)?);
            }
            Shape::Shell(shell) => shells.push(file.surface_model(shell, &name)?),
            Shape::Body(solid) => solids.push(file.solid(solid.shell(), &name)?),
        }
    }
    for part in model.curves.iter().flat_map(Curve::smooth_parts) {
        curves.push(file.curve(&part)?);
    }
    if !curves.is_empty() {
        curves = vec![file.add(format_args!("GEOMETRIC_CURVE_SET({name},{})", list(&curves)))?];
    }
    let kinds = [
        ("ADVANCED_BREP", solids),
        ("MANIFOLD_SURFACE", shells),
        ("GEOMETRICALLY_BOUNDED_WIREFRAME", curves),
    ];
    let origin = file.placement(crate::Point::origin(), crate::Vector::z(), crate::Vector::x())?;
    let mut shapes = Vec::new();
    for (kind, items) in kinds.into_iter().filter(|(_, items)| !items.is_empty()) {
        let items = list([origin].into_iter().chain(items));
        shapes
            .push(file.add(format_args!("{kind}_SHAPE_REPRESENTATION({name},{items},{context})"))?);
    }
    let shape = match shapes[..] {
        [only] => only,
        _ => {
            let whole =
                file.add(format_args!("SHAPE_REPRESENTATION({name},({origin}),{context})"))?;
            for part in shapes {
                file.add(format_args!("SHAPE_REPRESENTATION_RELATIONSHIP('','',{whole},{part})"))?;
            }
            whole
        }
    };
    product(&mut file, &name, shape)?;
    Ok(writeln!(out, "ENDSEC;\nEND-ISO-10303-21;")?)
}

/// The units and the uncertainty.
fn context(file: &mut Entities, model: &Model, uncertainty: f64) -> io::Result<Id> {
    let prefix = match model.units {
        Units::Cm => ".CENTI.",
        Units::M => "$",
        _ => ".MILLI.",
    };
    let mut length =
        file.add(format_args!("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefix},.METRE.))"))?;
    if let Units::In | Units::Ft = model.units {
        let (name, size) = (
            if model.units == Units::In { "INCH" } else { "FOOT" },
            real(model.units.millimetres()),
        );
        let measure =
            file.add(format_args!("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({size}),{length})"))?;
        let exponents = file.add(format_args!("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)"))?;
        length = file.add(format_args!(
            "(CONVERSION_BASED_UNIT('{name}',{measure})LENGTH_UNIT()NAMED_UNIT({exponents}))"
        ))?;
    }
    let angle = file.add(format_args!("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))"))?;
    let solid_angle =
        file.add(format_args!("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())"))?;
    let gap = real(uncertainty);
    let uncertainty = file.add(format_args!(
        "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({gap}),{length},'distance_accuracy_value','')"
    ))?;
    file.add(format_args!(
        "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty}))\n\
         GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle}))REPRESENTATION_CONTEXT('','3D'))"
    ))
}

fn product(file: &mut Entities, name: &str, shape: Id) -> io::Result<Id> {
    let application = file.add(format_args!(
        "APPLICATION_CONTEXT('core data for automotive mechanical design processes')"
    ))?;
    file.add(format_args!("APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"))?;
    let context = file.add(format_args!("PRODUCT_CONTEXT('',{application},'mechanical')"))?;
    let product = file.add(format_args!("PRODUCT({name},{name},'',({context}))"))?;
    file.add(format_args!("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"))?;
    let formation = file.add(format_args!("PRODUCT_DEFINITION_FORMATION('','',{product})"))?;
    let stage = file.add(format_args!(
        "PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"
    ))?;
    let definition =
        file.add(format_args!("PRODUCT_DEFINITION('design','',{formation},{stage})"))?;
    let property = file.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{definition})"))?;
    file.add(format_args!("SHAPE_DEFINITION_REPRESENTATION({property},{shape})"))
}

/// A quoted string of ISO 10303-21. All but plain ASCII goes by its code, which also keeps
/// quotes, backslashes and statement ends out of the way of simple readers.
fn string(text: &str) -> String {
    let escape = |letter: char| match (letter, u32::from(letter)) {
        ('\'', _) => "''".into(),
        (' '..='~', _) if !"\\;#".contains(letter) => letter.to_string(),
        (_, code @ ..=0xffff) => format!("\\X2\\{code:04X}\\X0\\"),
        (_, code) => format!("\\X4\\{code:08X}\\X0\\"),
    };
    format!("'{}'", text.chars().take(200).map(escape).collect::<String>())
}
