"""`MCA`, an estimator in the manner of scikit-learn, which need not be installed."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from mca_cli.errors import SpecError, quoted
from mca_cli.models.model import Model
from mca_cli.python.frames import PathLike, index_of, scores_of, warn
from mca_cli.python.result import Result, run

if TYPE_CHECKING:
    import pandas as pd

# The keys of a spec that an estimator cannot take, and what to do in their place.
_REFUSED = {
    "dimensions": "Use n_components.",
    "data": "Pass the data to fit().",
    "by": "Fit one for each group, or use mca_cli.run.",
}


class MCA:
    """Learn a map with `fit`, and place cases on it with `transform`.

    `n_components` is the spec's `dimensions`. Any other keyword is a key of the spec.
    """

    model_: Model
    result_: Result  # the tables and figures of the fit

    def __init__(self, n_components: int | str = 2, **spec_keys: Any) -> None:
        self.n_components = n_components
        self.spec_keys = spec_keys

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return {"n_components": self.n_components, **self.spec_keys}

    def set_params(self, **params: Any) -> Self:
        self.n_components = params.pop("n_components", self.n_components)
        self.spec_keys = self.spec_keys | params
        return self

    def fit(self, X: Any, y: Any = None) -> Self:
        """`X` is a frame, an array or a path. `y` is ignored."""
        for key, remedy in _REFUSED.items():
            if key in self.spec_keys:
                raise SpecError(f"MCA does not take `{key}`. {remedy}")
        keys = {"dimensions": self.n_components, **self.spec_keys}
        spec = {key: _plain(value) for key, value in keys.items() if value is not None}
        result = run(spec, _framed(X))
        self.model_ = result._model
        self.result_ = result
        return self

    def transform(self, X: Any) -> "pd.DataFrame":
        """The scores, and any cluster or index, with the index of `X`."""
        data = _framed(X)
        # Gaps are treated as in the fit, so that its own cases get their own scores.
        scores, doubts = scores_of(replace(self._fitted_model(), gaps="fill"), data)
        warn(doubts)
        # Data with only the questions of a typing tool gets a cluster, and no scores.
        scores = scores.filter(items=self.get_feature_names_out())
        index = index_of(data)
        return scores if index is None else scores.set_axis(index)

    def fit_transform(self, X: Any, y: Any = None) -> "pd.DataFrame":
        return self.fit(X).transform(X)

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray[Any, Any]:
        model = self._fitted_model()
        dimensions = [f"dim_{s + 1}" for s in range(len(model.inertias))]
        return np.array([*dimensions, *(column.name for column in model.columns())], object)

    def set_output(self, *, transform: str | None = None) -> Self:
        """A Pipeline asks this of each step. The output is a frame of pandas in any case."""
        if transform not in (None, "default", "pandas"):
            raise SpecError(f"MCA gives frames of pandas, not of {quoted(transform)}.")
        return self

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "model_")

    def __sklearn_tags__(self) -> Any:
        """Only scikit-learn calls this, so it is there to be imported."""
        from sklearn import utils  # type: ignore[import-untyped]

        return utils.Tags(
            estimator_type=None,
            target_tags=utils.TargetTags(required=False),
            transformer_tags=utils.TransformerTags(),
            input_tags=utils.InputTags(categorical=True, string=True, allow_nan=True),
        )

    def __getstate__(self) -> dict[str, Any]:
        """A pickled estimator is passed around, so it holds the model and no respondent."""
        return {name: value for name, value in vars(self).items() if name != "result_"}

    def __repr__(self) -> str:
        settings = (f"{key}={value!r}" for key, value in self.get_params().items())
        return f"MCA({', '.join(settings)})"

    def _fitted_model(self) -> Model:
        if not self.__sklearn_is_fitted__():
            raise SpecError("this MCA is not fitted yet. Call fit(), or use mca_cli.load.")
        return self.model_


def load(path: PathLike) -> MCA:
    """A fitted estimator, from the file of `save.model`."""
    from mca_cli.followups.catalogue import read_model

    model = read_model(Path(path))
    estimator = MCA(len(model.inertias))
    estimator.model_ = model
    return estimator


def _plain(value: Any) -> Any:
    """A grid of parameters often holds NumPy's numbers, and `variables` a frame's columns."""
    return value.tolist() if hasattr(value, "tolist") else value


def _framed(data: Any) -> Any:
    """An earlier step of a pipeline may give an array. Its columns are called x0, x1, ..."""
    if not isinstance(data, np.ndarray | list):
        return data
    import pandas as pd

    return pd.DataFrame(data).add_prefix("x")
