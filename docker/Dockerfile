# The image for NVIDIA GPUs, from Pascal on, with driver 525 or later. From the project's root:
#   docker build -f docker/Dockerfile -t ifsfit .
# With --build-arg CUDA_VERSION=13.0.2 it needs driver 580 or later, and Turing or later.
ARG CUDA_VERSION=12.9.1

FROM nvidia/cuda:${CUDA_VERSION}-devel-ubuntu24.04 AS build
COPY tools/install-packages tools/packages.txt /source/tools/
RUN /source/tools/install-packages build package
COPY . /source
RUN /source/docker/build-package /package

# The CUDA runtime is linked in. NVIDIA's own base would add only a demand for a newer driver.
FROM ubuntu:24.04
ENV NVIDIA_VISIBLE_DEVICES=all NVIDIA_DRIVER_CAPABILITIES=compute,utility
# Kubernetes mounts the driver here.
ENV LD_LIBRARY_PATH=/usr/local/nvidia/lib:/usr/local/nvidia/lib64 PATH=/usr/local/nvidia/bin:$PATH
COPY --from=build /package /package
RUN /package/install-package
USER ifsfit
WORKDIR /data
ENTRYPOINT ["ifsfit"]
CMD ["--help"]
