// Does the whole job from Kotlin. cli/tests/suite/bindings.rs supplies and checks the files.

import java.io.File
import motorscore.*

fun main(arguments: Array<String>) {
    val work = File(arguments[0])
    fun save(name: String, text: String) = work.resolve("out/$name").writeText(text)
    fun rows(name: String) = work.resolve(name).readLines().map { it.split(' ') }
    val engine = Engine(EngineSettings(screenDpi = 320.0, heightM = 1.7))
    val hand = ObservationId.REST_TREMOR_RIGHT_HAND

    check(verify().passed)

    val files = work.resolve("sample").listFiles()!!.map { InputFile(it.name, it.readBytes()) }
    val assessment = Assessment.fromFiles(files)
    val report = engine.assess(assessment)
    save("report.json", report.toJson())
    save("report.csv", report.toCsv())
    save("report.fhir", report.toFhir(60))
    check(report.total()!!.value == report.items().sumOf { it.score!!.value })

    val week = work.resolve("week").listFiles()!!.map { Report.fromJson(it.readText()) }
    val profile = QuickTestProfile.select(week)
    save("profile.json", profile.toJson())
    val quick = engine.assessQuick(assessment, profile)
    save("quick.json", quick.toJson())
    check(quick.total() == null && quick.estimatedTotal()!!.run { expected in low..high })

    val timestampsNs = rows("motion.txt").map { it[0].toLong() }
    val values = rows("motion.txt").map { row -> row.drop(1).map { it.toFloat() } }
    val motion = Recording.fromAndroid(timestampsNs, values)
    val taps = rows("taps.txt").map { (down, up, x, y) ->
        AndroidTap(down.toLong(), up.toLong(), ScreenPoint(x.toDouble(), y.toDouble()), null)
    }
    val touch = Recording.fromAndroidTaps(taps, 400.0)
    check(touch.withAndroidWindow(-500, 59_500).durationS() == 60.0)
    val takes = listOf(Take(hand, motion), Take(ObservationId.ONE_TARGET_TAPPING_LEFT_HAND, touch))
    val answers = Questionnaire(
        medication = listOf(LastDose("levodopa", 1.0, 2.0)),
        motorState = MotorState.OFF,
        pdq8 = List(8) { 1 },
    )
    val sitting = engine.assess(Assessment(takes).withPatientId("Zoë").withQuestionnaire(answers))
    save("sensors.json", sitting.toJson())

    val accepted = engine.evaluate(hand, motion) as Outcome.Accepted
    check(accepted == sitting.observations()[0].outcome)
    check((accepted.measures as Measures.Tremor).tremor.frequencyHz!! in 4.9..5.1)
    val short = Recording.fromAndroid(timestampsNs.take(100), values.take(100))
    check((engine.evaluate(hand, short) as Outcome.Rejected).findings[0].code == "too_short")

    val mistake = runCatching { engine.evaluate(hand, touch) }.exceptionOrNull()
    check(mistake is MotorscoreException.InvalidInput && "needs a motion" in mistake.message!!)
    val late = assessment.withStartedAt("2030-01-01T09:00:00")
    check(runCatching { engine.assessQuick(late, profile) }.exceptionOrNull() is MotorscoreException.ProfileExpired)
}
