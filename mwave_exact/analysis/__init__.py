"""The functions behind the filters: values, moments, stability, smoothness, quadrature."""
