//! Times one piece of work for `benches/compare.py`, which makes the data and checks the result.
//!
//! Arguments: THREADS REPEATS WORK DATA RESULT SETTING. DATA and RESULT hold raw `f64`. The best
//! time and the memory go to standard output as JSON.

use curvo::prelude::{Interpolation, NurbsCurve3D};
use loftsman::fit::{
    self, Beta, Interprox, KnotRule, Method, Options, Quadratic, Quartic, Subspline, Tension, Trig,
    TrigBlend,
};
use loftsman::truck::{self, polymesh::PolygonMesh};
use loftsman::{Curve, Grid, Model, Point, Points, Surface, mesh, model, write};
use std::error::Error;
use std::hint::black_box;
use std::time::Instant;
use truck_meshalgo::tessellation::{MeshableShape, MeshedShape};

type Outcome<T> = Result<T, Box<dyn Error>>;

/// A field of this process's status: kilobytes, or a count.
fn status(field: &str) -> Outcome<usize> {
    let text = std::fs::read_to_string("/proc/self/status")?;
    let line = text.lines().find_map(|line| line.strip_prefix(field)).ok_or("no such field")?;
    Ok(line.trim_matches(|letter: char| !letter.is_ascii_digit()).parse()?)
}

struct Clock {
    repeats: usize,
    best: f64,
    /// The most memory that the work added, its input included.
    peak: usize,
}

impl Clock {
    /// Times `work` on an input that `prepare` makes outside the clock.
    fn time<I, T>(
        &mut self,
        prepare: impl Fn() -> I,
        work: impl Fn(I) -> Outcome<T>,
    ) -> Outcome<T> {
        std::fs::write("/proc/self/clear_refs", "5")?;
        let before = status("VmRSS")?;
        let mut repeat = 0;
        loop {
            repeat += 1;
            let input = prepare();
            let start = Instant::now();
            let result = black_box(work(input)?);
            self.best = self.best.min(start.elapsed().as_secs_f64());
            if repeat == 1 {
                self.peak = 1024 * status("VmHWM")?.saturating_sub(before);
            }
            if repeat >= self.repeats {
                return Ok(result);
            }
        }
    }
}

fn options(setting: &str) -> Outcome<Options> {
    fn with<T: Default + Into<Method>>(change: impl Fn(&mut T)) -> Method {
        let mut settings = T::default();
        change(&mut settings);
        settings.into()
    }
    let quadratic = |knots| with(|settings: &mut Quadratic| settings.knots = knots);
    let mut options = Options::new(match setting {
        "cubic" | "uniform" => Method::Cubic,
        "quartic" => Quartic::default().into(),
        "quartic-auto" => with(|settings: &mut Quartic| settings.tension = Tension::Auto),
        "subspline" => Subspline::default().into(),
        "halfway" => quadratic(KnotRule::Halfway),
        "fair" => quadratic(KnotRule::Fair),
        "peak" => quadratic(KnotRule::Peak),
        "trig" => Trig::default().into(),
        "trig-blend" => TrigBlend::default().into(),
        "trig-blend-auto" => with(|settings: &mut TrigBlend| settings.beta = Beta::Auto),
        half_width => Interprox::within(half_width.parse()?).into(),
    });
    options.params = (setting == "uniform").then_some(fit::Params::Uniform);
    Ok(options)
}

fn evenly(count: usize) -> Vec<f64> {
    (0..count).map(|at| at as f64 / (count - 1) as f64).collect()
}

/// What the work made: some points to compare, and the size of all of it.
struct Made {
    points: Vec<Point>,
    bytes: usize,
    figures: Vec<(&'static str, f64)>,
}

impl Made {
    fn points(points: Vec<Point>) -> Self {
        Self { bytes: 24 * points.len(), points, figures: Vec::new() }
    }

    /// The curve at about a thousand of its points' parameters, and then at even ones.
    fn curve(curve: &Curve) -> Self {
        let numbers = 3 * curve.control_points().len()
            + curve.weights().map_or(0, <[f64]>::len)
            + curve.knots().len()
            + curve.parameters().len();
        let met = curve.parameters().iter().step_by((curve.parameters().len() / 1000).max(1));
        let at: Vec<f64> = met.copied().chain(evenly(1001)).collect();
        Self { bytes: 8 * numbers, ..Self::points(curve.points_at(&at)) }
    }

    fn surface(surface: &Surface) -> Self {
        let [us, vs] = surface.domain().map(|[start, end]| {
            evenly(31).iter().map(|share| start + share * (end - start)).collect::<Vec<_>>()
        });
        Self { bytes: 24 * surface.control_points().len(), ..Self::points(surface.grid(&us, &vs)) }
    }

    fn triangles(mesh: &PolygonMesh) -> Self {
        let corners =
            mesh.faces().triangle_iter().flatten().map(|corner| mesh.positions()[corner.pos]);
        Self::points(corners.map(|at| Point::new(at.x, at.y, at.z)).collect())
    }
}

fn run(clock: &mut Clock, work: &str, data: &[Point], setting: &str) -> Outcome<Made> {
    let side = data.len().isqrt();
    let curve = |points: Vec<Point>, options: &Options| {
        Outcome::Ok(fit::curve(&Points::new(points)?, options)?)
    };
    let surface = |points: Vec<Point>, options: &Options| {
        Outcome::Ok(fit::surface(&Grid::new(side, side, points)?, options)?.shape)
    };
    let (copy, cubic) = (|| data.to_vec(), Options::default());
    Ok(match work {
        "copy" => {
            let target = std::cell::RefCell::new(copy());
            clock.time(
                || target.borrow_mut(),
                |mut target| {
                    target.copy_from_slice(data);
                    Ok(())
                },
            )?;
            Made::points(Vec::new())
        }
        "curve" | "graph" => {
            let mut options = options(setting)?;
            options.params = (work == "graph").then_some(fit::Params::X);
            let fitted = clock.time(copy, |points| curve(points, &options))?;
            Made { figures: fitted.figures, ..Made::curve(&fitted.shape) }
        }
        "surface" => {
            let options = options(setting)?;
            Made::surface(&clock.time(copy, |points| surface(points, &options))?)
        }
        "evaluate" => {
            let (curve, at) = (curve(copy(), &cubic)?.shape, evenly(setting.parse()?));
            Made::points(clock.time(|| (), |()| Ok(curve.points_at(&at)))?)
        }
        "grid" => {
            let (surface, at) = (surface(copy(), &cubic)?, evenly(setting.parse()?));
            Made::points(clock.time(|| (), |()| Ok(surface.grid(&at, &at)))?)
        }
        "mesh" => {
            let (surface, options) =
                (surface(copy(), &cubic)?, mesh::Options::within(setting.parse()?));
            let mesh = clock.time(|| (), |()| Ok(mesh::surface(&surface, &options)?))?;
            Made {
                bytes: 52 * mesh.positions().len() + 12 * mesh.triangles().len(),
                ..Made::triangles(&(&mesh).into())
            }
        }
        "iges" => {
            let model = Model::from(surface(copy(), &cubic)?);
            clock.time(
                || drop(std::fs::remove_file(setting)),
                |()| Ok(write::save(&model, [setting], &Default::default())?),
            )?;
            Made::surface(&model.surfaces[0])
        }
        "loft" => {
            // Every third section loses a point, so that the counts differ.
            let section = |(at, points): (usize, &[Point])| {
                Points::new(points[usize::from(at % 3 == 1)..].iter().copied())
            };
            let mut options = Options::default();
            options.closure = fit::Closure::Closed;
            let sections = data
                .chunks(setting.parse()?)
                .enumerate()
                .map(section)
                .collect::<Result<Vec<_>, _>>()?;
            let fitted = clock
                .time(|| sections.clone(), |sections| Ok(model::loft(&sections, &options)?))?;
            Made { figures: fitted.figures, ..Made::surface(&fitted.shape) }
        }
        "truck-mesh" => {
            let (shell, tolerance) = (truck::shell(&surface(copy(), &cubic)?)?, setting.parse()?);
            Made::triangles(
                &clock.time(|| (), |()| Ok(shell.triangulation(tolerance).to_polygon()))?,
            )
        }
        "curvo-curve" => {
            let curve = clock.time(copy, |points| Ok(NurbsCurve3D::interpolate(&points, 3)?))?;
            Made::points(vec![curve.point_at(0.0), curve.point_at(1.0)])
        }
        "curvo-evaluate" => {
            let (own, at) = (curve(copy(), &cubic)?.shape, evenly(setting.parse()?));
            let net =
                own.control_points().iter().map(|point| point.to_homogeneous().into()).collect();
            let curve = NurbsCurve3D::try_new(3, net, own.knots().to_vec())?;
            Made::points(
                clock.time(|| (), |()| Ok(at.iter().map(|&t| curve.point_at(t)).collect()))?,
            )
        }
        _ => return Err(format!("no such work: {work}").into()),
    })
}

fn main() -> Outcome<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [threads, repeats, work, data, result, setting] = &arguments[..] else {
        return Err("six arguments are needed".into());
    };
    if threads != "all" {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.parse()?)
            .use_current_thread()
            .build_global()?;
    }
    let numbers: Vec<f64> =
        std::fs::read(data)?.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes)).collect();
    let data: Vec<Point> = numbers.as_chunks::<3>().0.iter().map(|&point| point.into()).collect();
    let mut clock = Clock { repeats: repeats.parse()?, best: f64::MAX, peak: 0 };
    let made = run(&mut clock, work, &data, setting)?;
    std::fs::write(
        result,
        made.points
            .iter()
            .flat_map(|point| point.iter())
            .flat_map(|at| at.to_ne_bytes())
            .collect::<Vec<u8>>(),
    )?;
    let figures: std::collections::BTreeMap<_, _> = made.figures.into_iter().collect();
    let answer = serde_json::json!({"seconds": clock.best, "peak": clock.peak, "output": made.bytes, "threads": status("Threads")?, "figures": figures});
    println!("{answer}");
    Ok(())
}
