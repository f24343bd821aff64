//! The times as an SVG bar chart, each as a multiple of its workload's first.

use crate::timing::Times;

const LEFT: f64 = 250.0;
const DECADE: f64 = 130.0;
const ROW: f64 = 20.0;

pub fn svg(workloads: &[&Times]) -> String {
    let (mut body, mut y) = (String::new(), 28.0);
    for times in workloads {
        body += &format!(
            "<text x='8' y='{y}' font-weight='bold'>{}</text>\n",
            times.title
        );
        for (name, time) in &times.rows {
            let ratio = time / times.rows[0].1;
            let (width, colour) = (
                4.0 + ratio.max(1.0).log10() * DECADE,
                if name.starts_with("cau") {
                    "#1f6feb"
                } else {
                    "#9aa4b1"
                },
            );
            y += ROW;
            body += &format!(
                "<text x='{}' y='{y}' text-anchor='end'>{name}</text><rect x='{LEFT}' y='{}' width='{width:.0}' height='14' fill='{colour}'/>\
                 <text x='{:.0}' y='{y}'>{ratio:.digits$}×</text>\n",
                LEFT - 8.0,
                y - 12.0,
                LEFT + width + 6.0,
                digits = usize::from(ratio < 10.0),
            );
        }
        y += 1.8 * ROW;
    }
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='760' height='{}' font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n{body}\
         <text x='{LEFT}' y='{y}' fill='#57606a'>Time as a multiple of plain checked Rust, on a logarithmic scale</text>\n</svg>\n",
        y + ROW
    )
}
