"""Write the surveys of the manual's guides: python sample_data/simulate_guides.py

Nobody answered them. Each function says what is planted in its data.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.random import Generator

EXAMPLES = Path(__file__).parent.parent / "mca_cli" / "example"
AGREEMENT = ["Strongly disagree", "Disagree", "Agree", "Strongly agree"]

# The place of each answer in the planted space: cultural capital, then age.
TASTES = {
    "Music": {"Classical": (1.2, 1), "Indie": (1, -1), "Rap": (-0.6, -1.2), "Folk": (-1, 1)},
    "Film": {"Art house": (1.5, 0), "Horror": (-0.3, -1.2), "Action": (-1, -0.3), "War": (0, 1)},
    "Reading": {"Poetry": (1.5, 0), "History": (0.6, 1), "Manga": (0.2, -1.2), "None": (-1.3, 0)},
    "Television": {"Arts": (1.3, 0.5), "Series": (0.4, -0.9), "Quiz": (-1, 0.9), "Soap": (-1.2, 0)},
    "Evening": {"Theatre": (1.3, 0.6), "Club": (0, -1.3), "Pub": (-1, -0.2), "Bingo": (-1.3, 1)},
    "Meal": {"Sushi": (1, -0.8), "French": (1.2, 0.7), "Burger": (-1, -0.8), "Roast": (-1, 0.8)},
    "Sport": {"Yoga": (1.1, -0.4), "Golf": (0.4, 1), "Football": (-0.7, -1), "Darts": (-1.3, 0.4)},
    "Holiday": {
        "City": (1.2, -0.2),
        "Festival": (0.3, -1.2),
        "Resort": (-1.2, 0),
        "Cruise": (0, 1),
    },
}

# Likewise for cafés and what is said of them: from cheap to choice, then from quick to cosy.
CAFES = {
    "Aroma": (1, 0.6),
    "Bolt": (-0.4, -1),
    "Corner": (-0.6, 0.9),
    "Dime": (-1.1, -0.2),
    "Ember": (1.1, -0.4),
}
IMAGES = {
    "Cheap": (-1.1, -0.1),
    "Quick": (-0.3, -1),
    "Modern": (0.6, -0.8),
    "Best coffee": (1.1, 0),
    "Ethical": (0.7, 0.4),
    "Cosy": (0, 1),
    "Friendly": (-0.4, 0.6),
}
# How much each need matters to the hurried, the connoisseurs and the lingerers.
NEEDS = {
    "Speed": (1.2, -0.6, -1),
    "Price": (0.9, -1.1, 0.3),
    "Takeaway": (1.1, 0, -1.1),
    "Beans": (-0.9, 1.3, -0.5),
    "Barista": (-0.8, 1.1, 0),
    "Seats": (-1, -0.3, 1.2),
    "Cake": (-0.5, -0.7, 1),
}

# The wealth at which half of the households own each thing.
ASSETS = {"phone": -1.2, "radio": -0.7, "electricity": -0.1, "tv": 0.4, "fridge": 1, "car": 1.8}

# The items of each trait. A minus marks one that is worded the other way round.
ITEMS = {
    "Energy": {"Rested": 0.8, "Lively": 0.75, "Drained": -0.7, "Keen": 0.65},
    "Support": {"Helped": 0.8, "Heard": 0.75, "Alone": -0.7, "Thanked": 0.65},
    "Say": {"Pace": 0.8, "Methods": 0.75, "Hours": 0.7, "Desk": 0.25},
}


def cut(values: np.ndarray, cuts: Sequence[float], answers: Sequence[object]) -> np.ndarray:
    return np.array(answers, object)[np.digitize(values, cuts)]


def reading(random: Generator, trait: np.ndarray, loading: float) -> np.ndarray:
    """A noisy measure of a trait, with the same variance."""
    return loading * trait + np.sqrt(1 - loading**2) * random.standard_normal(len(trait))


def choice(random: Generator, traits: np.ndarray, places: Mapping[str, tuple]) -> np.ndarray:
    """People tend to choose the answer that lies in their own direction."""
    appeal = traits @ np.array(list(places.values())).T
    return np.array(list(places), object)[(appeal + random.gumbel(size=appeal.shape)).argmax(1)]


def tastes(random: Generator, cases: int = 1000) -> pd.DataFrame:
    """Tastes follow cultural capital and age, and not sex. A few people often do not know."""
    traits = random.standard_normal((cases, 2))
    capital, age = traits.T
    reticent = random.random(cases) < 0.05
    survey = pd.DataFrame({"id": np.arange(cases) + 1})
    for question, places in TASTES.items():
        answers = choice(random, traits * (1, 0.85), places)
        answers[random.random(cases) < np.where(reticent, 0.5, 0.01)] = "Don't know"
        survey[question] = answers
    degrees = ["School", "Vocational", "Degree"]
    survey["Education"] = cut(reading(random, capital, 0.7), [-0.4, 0.5], degrees)
    survey["Age"] = cut(reading(random, age, 0.8), [-0.5, 0.5], ["18-34", "35-54", "55+"])
    survey["Sex"] = random.choice(["Woman", "Man"], cases)
    survey["weight"] = random.lognormal(0, 0.25, cases).round(2)
    return survey


def cafes(random: Generator, cases: int = 600) -> pd.DataFrame:
    """Five cafés have an image each, and there are three kinds of customer."""
    survey = pd.DataFrame({"id": np.arange(cases) + 1})
    eagerness = random.normal(-1, 0.6, cases)
    for image, direction in IMAGES.items():
        for cafe, place in CAFES.items():
            odds = eagerness + np.dot(direction, place) + random.logistic(size=cases)
            survey[f"Q5 {image} - {cafe}"] = (odds > 0).astype(int)
    kinds = random.choice(3, cases, p=[0.42, 0.25, 0.33])
    for need, means in NEEDS.items():
        level = np.array(means)[kinds] + random.normal(0, 0.75, cases)
        survey[need] = cut(level, [-0.5, 0.5], ["Unimportant", "Nice", "Essential"])
    visits = np.array([(-0.4, -1), (1, 0), (-0.4, 1)])[kinds]
    survey["Usual café"] = choice(random, visits, CAFES)
    return survey


def wave(random: Generator, year: int, cases: int = 500) -> pd.DataFrame:
    """Bus riders grow more content with the service, and car owners do not. Comfort stays.

    From 2024 a column has a new name, and in 2025 the answers to one question are reversed.
    """
    has_car = random.random(cases) < 0.5
    service = random.standard_normal(cases) + 0.25 * (year - 2022) * ~has_car
    comfort = random.standard_normal(cases)
    questions = dict.fromkeys(["Punctual", "Frequent", "Fast", "Reliable", "Good value"], service)
    questions |= dict.fromkeys(["Clean", "Safe", "Roomy"], comfort)
    survey = pd.DataFrame({"Car": np.where(has_car, "Car owner", "No car")})
    for question, trait in questions.items():
        scale = AGREEMENT[::-1] if (question, year) == ("Safe", 2025) else AGREEMENT
        survey[question] = cut(reading(random, trait, 0.75), [-0.6, 0.2, 1], scale)
    return survey.rename(columns={"Punctual": "On time"} if year >= 2024 else {})


def households(random: Generator, cases: int = 1200) -> pd.DataFrame:
    """Towns are richer. Cattle are a sign of wealth in the country, and nobody in town has any."""
    urban = random.random(cases) < 0.4
    wealth = random.normal(0, 0.85, cases) + np.where(urban, 0.7, -0.45)
    survey = pd.DataFrame({"household": np.arange(cases) + 1})
    survey["area"] = np.where(urban, "urban", "rural")
    survey["members"] = 1 + random.poisson(np.where(urban, 2.5, 4))
    survey["weight"] = (np.where(urban, 0.8, 1.15) * random.lognormal(0, 0.15, cases)).round(2)
    for asset, threshold in ASSETS.items():
        survey[asset] = cut(reading(random, wealth, 0.8), [threshold], ["no", "yes"])
    survey["cattle"] = np.where(~urban & (reading(random, wealth, 0.7) > -0.2), "yes", "no")
    survey["floor"] = cut(reading(random, wealth, 0.8), [-0.3, 0.9], ["earth", "cement", "tiles"])
    survey["water"] = cut(reading(random, wealth, 0.75), [-0.8, 0.5], ["river", "well", "piped"])
    return survey


def staff(random: Generator, cases: int = 500) -> pd.DataFrame:
    """Three traits correlate .4. One item hardly belongs to its trait."""
    traits = random.multivariate_normal(np.zeros(3), 0.4 + 0.6 * np.eye(3), cases)
    survey = pd.DataFrame({"id": np.arange(cases) + 1})
    for trait, items in zip(traits.T, ITEMS.values(), strict=True):
        for item, loading in items.items():
            answers = reading(random, trait, loading)
            survey[item] = cut(answers, [-1.3, -0.5, 0.3, 1.1], [1, 2, 3, 4, 5])
    return survey


def write(survey: pd.DataFrame, name: str) -> None:
    survey.to_csv(EXAMPLES / name, index=False, lineterminator="\n")


write(tastes(np.random.default_rng(1)), "social-space/tastes.csv")
write(cafes(np.random.default_rng(2)), "brands/cafes.csv")
for year in range(2022, 2026):
    write(wave(np.random.default_rng(year), year), f"tracker/{year}.csv")
write(households(np.random.default_rng(3)), "wealth/households.csv")
write(staff(np.random.default_rng(4)), "scale/staff.csv")
