#include "validators/foreign/foreign.h"

const sp_check sp_foreign_mesh_theory_checks[] = {
    {"theory.link_capacity", "No more is delivered than the links and their credits can carry",
     .judge = sp_check_link_capacity},
    {"theory.occupancy", "No more flits are inside than the buffers and links hold",
     .judge = sp_check_mesh_occupancy},
    {"theory.light_load", "Far below saturation, a mesh is stable and its latency is near idle",
     .judge = sp_check_light_load},
    {"theory.nodes", "Each node sends, receives and forwards its share of the pattern",
     .judge = sp_check_nodes},
    {"theory.path_pattern", "The recorded paths are no sample of another pattern",
     .judge = sp_check_path_pattern},
    {0}};

const sp_check sp_foreign_consistency_checks[] = {
    {"consistency.delivered_load", "No more than the load is carried, and no less while stable",
     .judge = sp_check_delivered_load},
    {"consistency.evidence", "The record has enough figures to be held against each other",
     .judge = sp_check_evidence},
    {0}};

const sp_check sp_foreign_mesh_consistency_checks[] = {
    {"consistency.mesh_drops", "A mesh with flow control drops nothing",
     .judge = sp_check_mesh_drops},
    {"consistency.mesh_totals", "Flits, packets, hops and the figures of each node add up",
     .judge = sp_check_mesh_totals},
    {0}};

const sp_check sp_foreign_boundary_checks[] = {
    {"boundary.mesh_each_pattern", "Each pattern keeps every law, and takes the time of its routes",
     .experiment = sp_check_each_pattern},
    {0}};
