-- Formulas (1) to (3) of GOST 8.602.
WITH terms AS (
    SELECT 613.97226 / (:rho15 * :rho15) * (:t - 15) AS growth,
           1e-3 * exp(-1.62080 + 0.00021592 * :t + (0.87096e6 + 4.2092e3 * :t) / (:rho15 * :rho15)) AS gamma
)
SELECT :rho15 * exp(-growth * (1 + 0.8 * growth)) / (1 - gamma * :p) FROM terms
