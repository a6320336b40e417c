from reference.catalogue.shared.proximal_tasks import proximal_task

# What the shortest step of the statement still reaches in every case.
GAP_LEFT = 0.1

TASK = proximal_task(
    __package__, "The proximal gradient method", 53, accelerated=False, gap_left=GAP_LEFT
)
