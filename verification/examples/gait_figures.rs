//! Prints the figures of docs/gait.md, with mobgap's beside them where it is installed.

use motorscore_verification::gait::{
    self, Accuracy, People, mobgap, motorscore, real_speed_errors, simulated_speed_errors,
};
use motorscore_verification::simulator::Finish;

fn main() {
    accuracy("held-out people", People::HeldOut);
    accuracy(
        "the people whom the method was developed on",
        People::Development,
    );

    println!("Error of the speed from the distance\n");
    println!("| Walks | Count | Mean absolute | Mean | Worst |\n|---|---|---|---|---|");
    for people in [People::HeldOut, People::Development] {
        speed(&format!("Real, {people:?}"), &real_speed_errors(people));
    }
    for (phone, gyroscope) in [("with a gyroscope", true), ("without", false)] {
        for finish in [Finish::Stand, Finish::TurnRound, Finish::Shuffle] {
            let errors = simulated_speed_errors(gyroscope, finish);
            speed(&format!("Simulated, {phone}, {finish:?}"), &errors);
        }
    }
}

fn speed(walks: &str, errors: &[f64]) {
    let worst = errors.iter().map(|error| error.abs()).fold(0.0, f64::max);
    let figures = [gait::mean_size(errors), gait::mean(errors), worst].map(percent);
    println!("| {walks} | {} | {} |", errors.len(), figures.join(" | "));
}

fn accuracy(title: &str, people: People) {
    type Row = (
        &'static str,
        &'static str,
        fn(&Accuracy) -> &[f64],
        fn(f64) -> String,
    );
    let rows: [Row; 5] = [
        (
            "Step count, lower back",
            "5%",
            |all| &all.belt_steps,
            percent,
        ),
        ("Step count, pocket", "5%", |all| &all.pocket_steps, percent),
        (
            "Stride frequency, lower back",
            "1.4%",
            |all| &all.stride_frequency,
            percent,
        ),
        (
            "Speed from height, lower back",
            "9%",
            |all| &all.speed,
            percent,
        ),
        (
            "Turn time, pocket",
            "0.5 s",
            |all| &all.turn_time_s,
            |error| format!("{error:.2} s"),
        ),
    ];
    let ours = Accuracy::of(motorscore, people).expect("the library is always there");
    let peer = Accuracy::of(mobgap, people);

    println!("Mean absolute errors on {title}\n");
    println!("| Measure | Walks | Target | motorscore | mobgap |\n|---|---|---|---|---|");
    for (measure, target, errors, show) in rows {
        let shown = |all: &Accuracy| show(gait::mean(errors(all)));
        let (walks, theirs) = (
            errors(&ours).len(),
            peer.as_ref().map_or("not installed".into(), shown),
        );
        if walks > 0 {
            println!(
                "| {measure} | {walks} | {target} | {} | {theirs} |",
                shown(&ours)
            );
        }
    }
    println!();
}

fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}
