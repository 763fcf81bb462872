#include "study/sampling/sampling.h"

struct Campaign {
    Variant central;
};

Campaign *sampling_begin(Arena *work, Setup *setup, const StudyHooks *hooks)
{
    (void)hooks;
    if (setup->variant->sampling.method == SAMPLING_NONE)
        return NULL;
    Campaign *campaign = NEW(work, 1, Campaign);
    campaign->central = *setup->variant;
    campaign->central.deformation.parameters = NEW(work, setup->variant->deformation.parameter_count, double);
    setup->variant = &campaign->central;
    return campaign;
}

bool sampling_run(Arena *arena, Campaign *campaign, LinearSolver *solver, Run *run, Solution *solution,
                  Error *error)
{
    (void)arena, (void)solver, (void)run, (void)solution;
    return FAIL_AT(error, STATUS_FAILED, campaign->central.sampling.place, "sampling is not available yet");
}
