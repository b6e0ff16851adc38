//! Prints the figures of the freeze detector's card, models/freezing/README.md.

use motorscore::Settings;
use motorscore_verification::gait::freezing::{
    Count, HeldOut, Lookalike, Set, Splicer, cuts_around_freezes, real_recordings,
};
use motorscore_verification::study::without_gravity;

fn main() {
    let recordings = real_recordings();
    let real = HeldOut::of(&recordings);
    let splicer = Splicer::of(&recordings);
    let transplants = splicer.transplants();
    let lab = recordings.iter().filter(|it| it.set == Set::Lab);
    let weightless = Vec::from_iter(lab.map(|it| it.with(without_gravity(&it.samples, 0.3))));
    let weightless = HeldOut::of(&weightless);

    println!("| By time | F1 | Sensitivity | Specificity | Precision |\n|---|---|---|---|---|");
    for (name, tally) in [
        ("Lab", real.tally(Set::Lab)),
        ("Lab, without five", real.tally_without_most_frozen()),
        ("Lab, gravity removed", weightless.tally(Set::Lab)),
        ("Daphnet", real.tally(Set::Daphnet)),
        ("Course", real.tally(Set::Course)),
        ("Transplants", HeldOut::of(&transplants).tally(Set::Spliced)),
    ] {
        let figures = [
            tally.f1(),
            tally.sensitivity(),
            tally.specificity(),
            tally.precision(),
        ];
        println!(
            "| {name} | {} |",
            figures.map(|it| format!("{it:.3}")).join(" | ")
        );
    }
    let [walks, patients] = real.iccs();
    println!("\nICC(2,1) of the frozen share: {walks:.3} by walk, {patients:.3} by patient");
    println!(
        "Lab walks with a freeze that list one: {}",
        show(real.alarms(Set::Lab))
    );

    println!("\n| Recordings | List a freeze, and have none | Pass for a walk |\n|---|---|---|");
    let row = |name: &str, judged: &HeldOut<'_>, set| {
        let (alarms, walks) = (show(judged.false_alarms(set)), show(judged.walks(set)));
        println!("| {name} | {alarms} | {walks} |");
    };
    for set in [
        Set::Lab,
        Set::Daphnet,
        Set::Course,
        Set::Healthy,
        Set::OtherWalking,
        Set::Standing,
        Set::Sitting,
        Set::Resting,
    ] {
        row(&format!("{set:?}"), &real, set);
    }
    row("Lab, gravity removed", &weightless, Set::Lab);
    row(
        "Trembling",
        &HeldOut::of(&splicer.trembling()),
        Set::Spliced,
    );

    println!("\n| List a freeze, with this added | Healthy | Patients |\n|---|---|---|");
    for kind in Lookalike::ALL {
        let [healthy, patients] = [false, true].map(|of_patients| {
            show(HeldOut::of(&splicer.lookalikes(kind, of_patients)).false_alarms(Set::Spliced))
        });
        println!("| {kind:?} | {healthy} | {patients} |");
    }

    let cuts = cuts_around_freezes(&recordings);
    let cuts = HeldOut::of(&cuts);
    println!("\n| Cuts around a freeze | Pass for a walk |\n|---|---|");
    for set in [Set::Lab, Set::Daphnet, Set::Course] {
        println!("| {set:?} | {} |", show(cuts.walks(set)));
    }

    println!("\n| Confidence | Mean | Overlap an annotated freeze |\n|---|---|---|");
    for band in [0.0..0.8, 0.8..0.9, 0.9..1.0] {
        let (mean, confirmed) = real.confirmed(band.clone());
        println!("| {band:?} | {mean:.2} | {} |", show(confirmed));
    }

    println!(
        "\n| Threshold | Sensitivity, specificity: lab | Daphnet | Course | False: lab | Healthy |"
    );
    println!("|---|---|---|---|---|---|");
    for threshold_mm in [2.0, 6.0, 10.0] {
        let settings = Settings::default().with_freeze_threshold_mm(threshold_mm);
        let judged = HeldOut::under(
            &settings,
            recordings.iter().filter(|it| it.set <= Set::Healthy),
        );
        let rates = [Set::Lab, Set::Daphnet, Set::Course].map(|set| {
            let tally = judged.tally(set);
            format!("{:.2}, {:.2}", tally.sensitivity(), tally.specificity())
        });
        let alarms = [Set::Lab, Set::Healthy].map(|set| show(judged.false_alarms(set)));
        println!(
            "| {threshold_mm} | {} | {} |",
            rates.join(" | "),
            alarms.join(" | ")
        );
    }
}

fn show(count: Count) -> String {
    format!(
        "{} of {}, {:.1}%",
        count.hits,
        count.of,
        100.0 * count.share()
    )
}
