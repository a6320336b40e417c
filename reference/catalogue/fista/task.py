from reference.catalogue.shared.proximal_tasks import proximal_task

# What the shortest step of the statement still reaches in every case.
GAP_LEFT = 0.01

TASK = proximal_task(__package__, "FISTA", 54, accelerated=True, gap_left=GAP_LEFT)
