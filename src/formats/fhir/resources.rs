//! The parts of FHIR R4 that a bundle is made of. FHIR has no nulls and no empty lists.

use serde::Serialize;

#[derive(Serialize)]
#[serde(tag = "resourceType")]
pub(super) struct Bundle {
    pub(super) r#type: &'static str,
    pub(super) entry: Vec<Entry>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Entry {
    pub(super) full_url: String,
    pub(super) resource: Resource,
}

#[derive(Serialize)]
#[serde(tag = "resourceType")]
pub(super) enum Resource {
    Device(Device),
    Observation(Box<Observation>),
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Device {
    pub(super) device_name: [DeviceName; 1],
    pub(super) version: Vec<DeviceVersion>,
}

#[derive(Serialize)]
pub(super) struct DeviceName {
    pub(super) name: &'static str,
    pub(super) r#type: &'static str,
}

#[derive(Serialize)]
pub(super) struct DeviceVersion {
    pub(super) r#type: Concept,
    pub(super) value: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Observation {
    pub(super) status: &'static str,
    pub(super) code: Concept,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) subject: Option<Subject>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) effective_date_time: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) value_quantity: Option<Quantity>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) data_absent_reason: Option<Concept>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) note: Vec<Note>,
    pub(super) device: Reference,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) derived_from: Vec<Reference>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) component: Vec<Component>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Component {
    pub(super) code: Concept,
    pub(super) value_quantity: Quantity,
}

/// A `CodeableConcept`.
#[derive(Serialize)]
pub(super) struct Concept {
    coding: [Coding; 1],
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
}

impl Concept {
    pub(super) fn new(system: &'static str, code: &str) -> Self {
        let code = code.to_owned();
        Self {
            coding: [Coding { system, code }],
            text: None,
        }
    }

    pub(super) fn with_text(self, text: impl Into<String>) -> Self {
        Self {
            text: Some(text.into()),
            ..self
        }
    }
}

#[derive(Serialize)]
struct Coding {
    system: &'static str,
    code: String,
}

#[derive(Serialize)]
pub(super) struct Quantity {
    value: f64,
    unit: &'static str,
    system: &'static str,
    code: &'static str,
}

impl Quantity {
    pub(super) fn new(value: f64, ucum: &'static str) -> Self {
        Self {
            value,
            unit: ucum,
            system: "http://unitsofmeasure.org",
            code: ucum,
        }
    }
}

/// An `Annotation`.
#[derive(Serialize)]
pub(super) struct Note {
    pub(super) text: String,
}

/// A reference to another entry of the bundle.
#[derive(Clone, Serialize)]
pub(super) struct Reference {
    pub(super) reference: String,
}

/// A reference by identifier alone.
#[derive(Serialize)]
pub(super) struct Subject {
    pub(super) r#type: &'static str,
    pub(super) identifier: Identifier,
}

#[derive(Serialize)]
pub(super) struct Identifier {
    pub(super) value: String,
}
