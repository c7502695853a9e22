"""The works that a Methods paragraph can cite, by the words that cite each."""

from mca_cli.version import __version__

PROGRAM = f"mca: Multiple correspondence analysis (Version {__version__}) [Computer software]."

REFERENCES = {
    "Benzécri, 1979": (
        "Benzécri, J.-P. (1979). Sur le calcul des taux d'inertie dans l'analyse d'un "
        "questionnaire. Les Cahiers de l'Analyse des Données, 4(3), 377–378."
    ),
    "Cronbach, 1951": (
        "Cronbach, L. J. (1951). Coefficient alpha and the internal structure of tests. "
        "Psychometrika, 16(3), 297–334."
    ),
    "Efron & Tibshirani, 1993": (
        "Efron, B., & Tibshirani, R. J. (1993). An introduction to the bootstrap. Chapman & Hall."
    ),
    "Escofier & Pagès, 1994": (
        "Escofier, B., & Pagès, J. (1994). Multiple factor analysis (AFMULT package). "
        "Computational Statistics & Data Analysis, 18(1), 121–140."
    ),
    "Filmer & Pritchett, 2001": (
        "Filmer, D., & Pritchett, L. H. (2001). Estimating wealth effects without expenditure "
        "data—or tears. Demography, 38(1), 115–132."
    ),
    "Greenacre, 2017": (
        "Greenacre, M. (2017). Correspondence analysis in practice (3rd ed.). Chapman & Hall/CRC."
    ),
    "Hendrickson & White, 1964": (
        "Hendrickson, A. E., & White, P. O. (1964). Promax: A quick method for rotation to oblique "
        "simple structure. British Journal of Statistical Psychology, 17(1), 65–70."
    ),
    "Rao & Scott, 1984": (
        "Rao, J. N. K., & Scott, A. J. (1984). On chi-squared tests for multiway contingency "
        "tables with cell proportions estimated from survey data. Annals of Statistics, 12, 46–60."
    ),
    "Holm, 1979": (
        "Holm, S. (1979). A simple sequentially rejective multiple test procedure. Scandinavian "
        "Journal of Statistics, 6(2), 65–70."
    ),
    "Jennrich & Sampson, 1966": (
        "Jennrich, R. I., & Sampson, P. F. (1966). Rotation for simple loadings. Psychometrika, "
        "31(3), 313–323."
    ),
    "Josse et al., 2012": (
        "Josse, J., Chavent, M., Liquet, B., & Husson, F. (2012). Handling missing values with "
        "regularized iterative multiple correspondence analysis. Journal of Classification, "
        "29(1), 91–116."
    ),
    "Kaiser, 1958": (
        "Kaiser, H. F. (1958). The varimax criterion for analytic rotation in factor analysis. "
        "Psychometrika, 23(3), 187–200."
    ),
    "Le Roux & Rouanet, 2010": (
        "Le Roux, B., & Rouanet, H. (2010). Multiple correspondence analysis. Sage."
    ),
    "Linting et al., 2007": (
        "Linting, M., Meulman, J. J., Groenen, P. J. F., & van der Kooij, A. J. (2007). Nonlinear "
        "principal components analysis: Introduction and application. Psychological Methods, "
        "12(3), 336–358."
    ),
    "Lorenzo-Seva & ten Berge, 2006": (
        "Lorenzo-Seva, U., & ten Berge, J. M. F. (2006). Tucker's congruence coefficient as a "
        "meaningful index of factor similarity. Methodology, 2(2), 57–64."
    ),
    "Rutstein, 2008": (
        "Rutstein, S. O. (2008). The DHS wealth index: Approaches for rural and urban areas (DHS "
        "Working Papers No. 60). Macro International."
    ),
    "Ward, 1963": (
        "Ward, J. H. (1963). Hierarchical grouping to optimize an objective function. Journal of "
        "the American Statistical Association, 58(301), 236–244."
    ),
}
