//! Sensor Logger writes a file for each sensor, all with one header. Only their names tell them
//! apart.

const OTHER_SENSORS: [&str; 4] = ["gravity", "magnetometer", "orientation", "uncalibrated"];

/// Whether the file is the app's, of a sensor that isn't used.
pub(super) fn is_other_sensor(name: &str, text: &str) -> bool {
    let (name, header) = (name.to_lowercase(), text.lines().next().unwrap_or_default());
    OTHER_SENSORS.iter().any(|sensor| name.contains(sensor))
        && header.to_lowercase().contains("seconds_elapsed")
}

pub(super) fn is_gyroscope(name: &str) -> bool {
    name.to_lowercase().contains("gyro")
}

/// The name of the file that holds the same recording with gravity, if this one lacks it.
pub(super) fn name_with_gravity(name: &str) -> Option<String> {
    name.contains("Accelerometer")
        .then(|| name.replace("Accelerometer", "TotalAcceleration"))
}
