"""Laws, designs and Monte Carlo studies."""
