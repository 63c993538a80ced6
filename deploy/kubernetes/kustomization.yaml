# Dispatchers for a NATS and a Redis that you already run. docs/operator/deployment.md says how to
# make the Secret "arcfleet" and name your image.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
  - disruption-budget.yaml
labels:
  - pairs:
      app.kubernetes.io/name: arcfleet
    includeSelectors: true
