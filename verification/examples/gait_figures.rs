//! Prints the figures of docs/gait.md, with mobgap's beside them where it is installed.

use motorscore_verification::gait::{
    self, Accuracy, Freezing, People, healthy_stairs_without_freeze, healthy_walks_without_freeze,
    mobgap, motorscore, simulated_speed_error,
};

fn main() {
    accuracy("held-out people", People::HeldOut);
    accuracy(
        "the people whom the method was developed on",
        People::Development,
    );

    println!("Mean absolute error of the speed from the distance, simulated\n");
    println!("| Phone | Walks | Target | motorscore |\n|---|---|---|---|");
    for (phone, gyroscope) in [("With a gyroscope", true), ("Without", false)] {
        let (error, walks) = simulated_speed_error(gyroscope);
        println!("| {phone} | {walks} | 5% | {} |", percent(error));
    }

    let freezing = Freezing::leave_one_out();
    println!("\nFreezes by time, leaving one patient out\n");
    println!("| Set | Sensitivity | Specificity | Mean | Target |\n|---|---|---|---|---|");
    for (set, tally, target) in [
        ("Daphnet", freezing.daphnet, "0.80 each"),
        ("Walking course", freezing.course, "mean 0.65"),
    ] {
        let [hit, clear, mean] = [tally.sensitivity(), tally.specificity(), tally.balanced()];
        println!("| {set} | {hit:.2} | {clear:.2} | {mean:.2} | {target} |");
    }
    println!(
        "\nThreshold fitted to all patients: {} mm",
        freezing.threshold_mm
    );
    for (kind, (clear, walks)) in [
        ("level walks", healthy_walks_without_freeze()),
        ("walks on stairs", healthy_stairs_without_freeze()),
    ] {
        println!("Healthy {kind} with steps and no freeze: {clear} of {walks}");
    }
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
