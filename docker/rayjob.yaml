# One sweep on Kubernetes, with KubeRay 1.6 or later. Push the image to your registry, put its name
# in both `image` lines, and run `kubectl apply -f docker/rayjob.yaml`.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: netsiege-results
spec:
  accessModes: [ReadWriteOnce]  # only the head writes
  resources:
    requests:
      storage: 20Gi
---
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: netsiege-sweep
spec:
  entrypoint: netsiege sweep n=100,1000 alpha=0.5,2 seeds=1000 out=/data/results/a
  backoffLimit: 3  # a retry runs the same command, which plays only what is missing
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: "2.61.0"  # the version in the image
    authOptions:
      mode: token  # KubeRay makes a random token and keeps it in a Secret
    headGroupSpec:
      rayStartParams:
        num-cpus: "0"  # the head's cores belong to the driver
      template:
        spec:
          securityContext:
            runAsNonRoot: true
            fsGroup: 1000
          containers:
            - name: head
              image: registry.example/netsiege
              resources:
                requests: {cpu: "2", memory: 4Gi}
                limits: {cpu: "2", memory: 4Gi}
              volumeMounts:
                - {name: results, mountPath: /data}
          volumes:
            - name: results
              persistentVolumeClaim:
                claimName: netsiege-results
    workerGroupSpecs:
      - groupName: workers
        replicas: 4
        minReplicas: 0
        maxReplicas: 64
        rayStartParams: {}
        template:
          spec:
            securityContext:
              runAsNonRoot: true
            containers:
              - name: worker
                image: registry.example/netsiege
                resources:
                  requests: {cpu: "4", memory: 8Gi}
                  limits: {cpu: "4", memory: 8Gi}
