"""Ranges whose units differ."""

import pytest

from mca_cli.words import in_scale_order


@pytest.mark.parametrize(
    "scale",
    [
        "Less than 6 months|6-12 months|1-2 years|More than 2 years|Don't know",
        "Never|30 min|1 hour|1.5 hours|10 hours",
        "0|2 weeks|3 months|1 year",
        "Less than a month|1 to 6 months|6 months to 1 year|Over a year",
        "Moins d'un mois|De 1 à 11 mois|De 1 à 10 ans|Plus de 10 ans",
        "Bis 6 Monate|6 bis 12 Monate|1 bis 2 Jahre|Über 2 Jahre",
        "15 minutes a day|2 hours a day|10 hours a day",
        "Less than $10k|$10k-$50k|$50k-$1m|More than $1m",
        "Under 500,000|500,000 to 1 million|1-2.5 million|10 million or more",
        "1st|2nd|10th",
    ],
)
def test_mixed_units_are_put_in_order(scale):
    assert in_scale_order(sorted(scale.split("|"))) == scale.split("|")


@pytest.mark.parametrize(
    "labels",
    [
        "2 days a week|3 days a month|5 days a year",
        "2 times a day|3 times a week|10 times a year",
        "3|2 weeks|1 year",
        "4-6 weeks|1-3 months|1 year",
        "500 m|800 m|1 km|20 km",
    ],
)
def test_what_has_no_sure_order_gets_none(labels):
    assert in_scale_order(labels.split("|")) is None
