$schema: "https://json-schema.org/draft/2020-12/schema"
description: A pcarb study. config.yaml explains each key.
type: object
required: [experiment, experiments]
additionalProperties: false

$defs:
  names: &names {type: array, minItems: 1, uniqueItems: true, items: {type: string, minLength: 1}}
  values: &values {type: array, minItems: 1, uniqueItems: true}
  instances: &instances
    <<: *values
    items:
      type: [string, object]
      minLength: 1
      required: [generate]
      properties: {generate: {type: string}}
      additionalProperties: {minItems: 1}
  texts: &texts {type: object, additionalProperties: {type: string, minLength: 1}}
  seed: &seed {type: integer, minimum: 0, maximum: 1073741823}
  limit: &limit {type: number, exclusiveMinimum: 0}
  folder: &folder
    type: string
    pattern: "^(?!runs$)(?!.*-partial$)[A-Za-z0-9][A-Za-z0-9._-]*$"
    description: >-
      it names a folder, so it has only letters, digits, dots, hyphens and underscores,
      is not runs, and does not end in -partial
  settings:
    properties: &settings
      instances: *instances
      pcmca_instances: *instances
      waiting_time_instances: *instances
      models: *names
      relaxations: {<<: *names, items: {enum: [lp, root, ip]}}
      time_limit: *limit
      memory_limit: *limit
      gap: {type: [number, "null"], minimum: 0, exclusiveMaximum: 1}
      threads: {anyOf: [{type: integer, minimum: 1, maximum: 256}, {const: all}]}
      plain_scip: {type: boolean}
      seed: *seed
      seeds: {<<: *names, items: *seed}
      baseline: {<<: *names, type: [array, string]}
      columns: *names
      group_by: *names
      report:
        type: object
        additionalProperties: false
        properties:
          names: *texts
          latex_names: *texts
          order: *names
          figure_width: {type: number, minimum: 2, maximum: 20}
          table_width: {type: number, minimum: 2, maximum: 20}
          booktabs: {type: boolean}
          captions: *texts
      convention: {enum: [as-written, benchmark]}
      cost_seed: *seed
      root: {type: [string, array, "null"], minItems: 1, items: {type: string}}
      undirected: {type: boolean}
      cost_column: {type: [string, "null"]}
      from_column: {type: [string, "null"]}
      to_column: {type: [string, "null"]}
      ignore_columns: *names
      where: {type: object, additionalProperties: {type: string}}
      precedences: &text {type: [string, "null"]}
      vertices: *text
      vertex_column: *text
      priority_column: *text
      serve_column: *text
      certificates: {type: boolean}
      reachable_only: {type: boolean}
      tolerance: {type: number, minimum: 0}
      crs: *text
      layer: *text

properties:
  <<: *settings
  experiment: {type: string}
  public_folder: {type: [string, "null"]}
  report_as: *folder
  partial: {type: boolean}
  keep_older_runs: {type: boolean}
  variants:
    type: [object, "null"]
    propertyNames: {type: string, minLength: 1, description: a label is text}
    additionalProperties:
      type: object
      required: [model]
      additionalProperties: false
      properties:
        model: {type: string}
        seed: *seed
        start: {type: string}
        start_share: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
        options: {type: object}
        plain_scip: {type: boolean}
        scip_parameters: {type: object, additionalProperties: {type: [number, string, boolean]}}
        sweep:
          type: object
          minProperties: 1
          additionalProperties: false
          properties:
            options: {type: object, minProperties: 1, additionalProperties: *values}
            scip_parameters:
              type: object
              minProperties: 1
              additionalProperties: {<<: *values, items: {type: [number, string, boolean]}}
  experiments:
    type: object
    propertyNames: *folder
    additionalProperties:
      type: object
      required: [instances, models]
      additionalProperties: false
      properties: *settings
