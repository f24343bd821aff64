//! A concentration, composed from two calibrations that are audited on their own.

use cau::{Audited, Data, Error, cau};

#[derive(Data)]
struct Standard {
    concentration: f64,
    absorbance: f64,
}

#[derive(Data)]
struct Line {
    slope: f64,
    intercept: f64,
}

/// The least-squares line through the standards.
fn calibrate_photometer(standards: &[Standard]) -> Result<Audited<Line>, Error> {
    cau! { !{
        let n = standards.len() as f64;
        let mean_x = standards.iter().map(|s| s.concentration).sum::<f64>() / n;
        let mean_y = standards.iter().map(|s| s.absorbance).sum::<f64>() / n;
        let covariance: f64 = standards.iter().map(|s| (s.concentration - mean_x) * (s.absorbance - mean_y)).sum();
        let variance: f64 = standards.iter().map(|s| (s.concentration - mean_x).powi(2)).sum();
        let slope = covariance / variance;
        Line { slope, intercept: mean_y - slope * mean_x }
    } }
}

/// The millilitres that a pipette really delivers, from weighing water.
fn calibrate_pipette(grams: &[f64], density: f64) -> Result<Audited<f64>, Error> {
    cau! { !{ grams.iter().sum::<f64>() / grams.len() as f64 / density } }
}

fn main() -> Result<(), Error> {
    let standards =
        [(0.0, 0.002), (5.0, 0.251), (10.0, 0.503)].map(|(concentration, absorbance)| Standard {
            concentration,
            absorbance,
        });
    let photometer = calibrate_photometer(&standards)?;
    let pipette = calibrate_pipette(&[0.9951, 0.9968, 0.9957], 0.9982)?;
    let (absorbance, flask_ml) = (0.342, 50.0);

    let figure = cau! { !{
        let! line = photometer;
        let! aliquot_ml = pipette;
        let diluted = (absorbance - line.intercept) / line.slope;
        note("mg/l in the sample", (diluted * flask_ml / aliquot_ml * 10.0).round() / 10.0)
    } }?;
    println!("{}", figure.explain());
    Ok(())
}
