//! From arbitrary bytes through reading and fitting to meshes and solids.

use loftsman::fit::{
    self, Beta, Closure, Ends, Estimate, Interprox, KnotRule, Method, Params, Quadratic, Quartic,
    Region, Rule, Subspline, Tension, Trig, TrigBlend,
};
use loftsman::model::{self, Axis, Closing};
use loftsman::write::{self, Format};
use loftsman::{Curve, Point, Solid, Surface, Vector, inspect, mesh};

use crate::exercise::Case;

/// Fits what the case holds by every method and meshes it. Gives the number of meshes made.
pub fn run(case: &Case) -> usize {
    let (curves, grids) = case.read();
    let assert_finite = |points: &[Point]| {
        assert!(points.iter().all(|point| point.iter().all(|value| value.is_finite())));
    };
    let mut meshes = 0;
    for (index, method) in methods(case).into_iter().enumerate() {
        let options = options(case, method);
        // Solids are slow, so at most one method goes on to them.
        let shapes = case.choose(15, &[0, 1, 2, 3, 4, 5, 6]) == Some(index);
        if let Some(loft) = shapes.then(|| model::loft(&curves, &options).ok()).flatten() {
            close(case, loft.shape);
        }
        for fitted in curves.iter().take(2).filter_map(|points| fit::curve(points, &options).ok()) {
            assert_finite(fitted.shape.control_points());
            if shapes {
                swept(case, &fitted.shape).into_iter().for_each(|surface| close(case, surface));
            }
            if let Ok(line) =
                mesh::polyline(&fitted.shape, &coarse(fitted.shape.bounds().diagonal()))
            {
                assert_finite(&line);
                meshes += 1;
            }
        }
        for fitted in grids.iter().take(2).filter_map(|grid| fit::surface(grid, &options).ok()) {
            assert_finite(fitted.shape.control_points());
            if shapes {
                close(case, fitted.shape.clone());
            }
            if let Ok(mesh) =
                mesh::surface(&fitted.shape, &coarse(fitted.shape.bounds().diagonal()))
            {
                assert_finite(mesh.positions());
                meshes += 1;
            }
        }
    }
    meshes
}

fn swept(case: &Case, curve: &Curve) -> Option<Surface> {
    let size = curve.bounds().diagonal();
    drop(inspect::curve(curve, None));
    match case.choose(16, &[1, 2, 3, 4]) {
        Some(1) => model::revolve(curve, Axis::Y, 360.0).ok(),
        Some(2) => model::revolve(curve, Axis::X, 100.0).ok(),
        Some(3) => model::tube(curve, 0.01 * size, 1e-3 * size).ok().map(|tube| tube.shape),
        Some(_) => {
            model::extrude(&curve.to_cubics(1e-3 * size).ok()?.shape, Vector::z() * size).ok()
        }
        None => model::extrude(curve, Vector::new(0.1, 0.2, 1.0) * size).ok(),
    }
}

/// A solid that is not refused has a closed mesh, and can be written.
fn close(case: &Case, surface: Surface) {
    let (bounds, size) = (surface.bounds(), surface.bounds().diagonal());
    drop(inspect::surface(&surface, None));
    let closing =
        case.choose(17, &[Closing::Base(bounds.min.z - size), Closing::Thicken(0.005 * size)]);
    let Ok(solid) = Solid::new(surface, closing.unwrap_or(Closing::Cap), Some(1e-3 * size)) else {
        return;
    };
    if let Ok(mesh) = mesh::solid(&solid, &coarse(size)) {
        let sides = |[a, b, c]: [usize; 3]| [[a, b], [b, c], [c, a]];
        let edges: std::collections::HashSet<_> = mesh.triangles().flat_map(sides).collect();
        assert_eq!(edges.len(), 3 * mesh.triangles().len());
        assert!(edges.iter().all(|&[a, b]| edges.contains(&[b, a])));
    }
    let model = solid.into();
    for format in [Format::Iges, Format::Step] {
        write::to_writer(&model, format, &Default::default(), std::io::sink()).unwrap();
    }
}

fn methods(case: &Case) -> [Method; 7] {
    let mut quadratic = Quadratic::default();
    quadratic.knots = case.choose(5, &[KnotRule::Peak, KnotRule::Halfway]).unwrap_or_default();
    let subspline = Subspline::with_order(case.choose(5, &[2, 4, 8]).unwrap_or(3));
    let mut quartic = Quartic::default();
    quartic.tension = case.choose(5, &[Tension::Auto, Tension::Fixed(20.0)]).unwrap_or_default();
    quartic.rule = case.choose(6, &[Rule::Signs, Rule::Cardinal]).unwrap_or_default();
    quartic.estimate = case.choose(7, &[Estimate::Quartic]).unwrap_or_default();
    let mut interprox = Interprox::within(case.choose(5, &[0.0, 1e-9, 1e9]).unwrap_or(0.1));
    interprox.region = case.choose(6, &[Region::Ball]);
    let mut trig = Trig::with_alpha(case.choose(5, &[-3.0, 0.0, 3.0]).unwrap_or(1.0));
    let mut blend = TrigBlend::default();
    if let Some(beta) = case.choose(6, &[Beta::Auto, Beta::Fair, Beta::Fixed(0.0)]) {
        (trig.beta, blend.beta) = (beta, beta);
    }
    [
        Method::Cubic,
        quadratic.into(),
        subspline.into(),
        quartic.into(),
        interprox.into(),
        trig.into(),
        blend.into(),
    ]
}

fn options(case: &Case, method: Method) -> fit::Options {
    let closure = |slot| case.choose(slot, &[Closure::Closed, Closure::Open]).unwrap_or_default();
    let mut options = fit::Options::new(method);
    options.params = case.choose(8, &[Params::Chord, Params::Uniform, Params::X]);
    [options.closure, options.closure_u, options.closure_v] = [9, 10, 11].map(closure);
    options.ends = case.choose(12, &[Ends::NotAKnot]);
    options.corners = case.choose(13, &[0.0, 30.0, 100.0]);
    options.start_tangent = case.choose(14, &[[1.0, 0.5, 0.0].into()]);
    options
}

/// Options that keep each case quick.
fn coarse(diagonal: f64) -> mesh::Options {
    let mut options = mesh::Options::within(0.01 * diagonal);
    options.max_triangles = 20_000;
    options
}
