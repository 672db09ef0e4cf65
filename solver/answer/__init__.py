"""From a policy's choice to the answer: the independent check, the plan, held parcels and warnings."""
