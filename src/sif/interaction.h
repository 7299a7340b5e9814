/* K, J and T from a displacement field, by the interaction integral. */
#ifndef XF_SIF_INTERACTION_H
#define XF_SIF_INTERACTION_H

#include "sif/integrand.h"

/* One result for each station of the domains, in order. If wanted, `averaging` gets how far each
   K moves with the station's second weights; 0 if it has none. */
xf_status xf_interaction_evaluate(const xf_problem *problem, const xf_domains *domains,
                                  const double *unknowns, xf_front_result *results,
                                  double *averaging, xf_error *error);

/* Adds to each of `count` vectors the linear part, by unknown, of a sum of one domain's K:
   factors[(goal * station_count + station) * XF_MODES + mode] times that K. In a team, each
   process adds its own share. */
xf_status xf_interaction_goals(const xf_problem *problem, const xf_domain *domain,
                               const double *factors, int count, double *vectors, xf_error *error);

#endif
